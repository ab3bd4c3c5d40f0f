; A boot disk for testing displays. It echoes keys after a prompt; Enter writes the line to
; sector 2, and the next boot shows it. A line that is one digit also sets that video mode.
; The light pen draws green blocks. After F1 the serial mouse is on, and its bytes show in hex.
        cpu     8086
        org     7C00h

LINE    equ     7E00h                   ; sector 2 in memory: text, then a zero
COM1    equ     3F8h

        jmp     short start
        nop
        db      'EGA-PC  '              ; the parameter block of a 160K diskette
        dw      512
        db      1
        dw      2                       ; reserved sectors: this one and the line
        db      2
        dw      64, 320
        db      0FEh
        dw      1, 8, 1
        times   3Eh - ($ - $$) db 0

start:  xor     ax, ax
        mov     ds, ax
        mov     es, ax
        mov     ss, ax
        mov     sp, 7C00h
        cld
        mov     ax, 0003h
        int     10h
        mov     ax, 0920h               ; the greeting's cells: yellow on blue
        mov     bx, 001Eh
        mov     cx, 10
        int     10h
        mov     si, greeting
        call    print
        mov     ah, 2
        call    sector
        cmp     byte [LINE], 0
        je      prompt
        mov     si, last
        call    print
        mov     si, LINE
        call    print

prompt: mov     si, arrow
        call    print
        mov     di, LINE
idle:   cmp     byte [polling], 0       ; the mouse's bytes come faster than the timer ticks
        jne     .poll
        hlt
.poll:  call    pen
        call    mouse
keys:   mov     ah, 1
        int     16h
        jz      idle
        mov     ah, 0
        int     16h
        cmp     al, 13
        je      enter
        test    al, al
        jz      special
        cmp     di, LINE + 511
        jae     keys
        stosb
        call    putc
        jmp     keys

special:                                ; a key with no character shows as [scan code]
        push    ax
        cmp     ah, 3Bh
        jne     .show
        mov     dx, COM1 + 3            ; 1200 baud, 7 bits, and power for the mouse
        mov     al, 80h
        out     dx, al
        mov     dl, COM1 & 0FFh
        mov     al, 96
        out     dx, al
        inc     dx
        mov     al, 0
        out     dx, al
        mov     dl, (COM1 + 3) & 0FFh
        mov     al, 2
        out     dx, al
        inc     dx
        mov     al, 3
        out     dx, al
        mov     [polling], al
.show:  mov     al, '['
        call    putc
        pop     ax
        mov     al, ah
        call    hex
        mov     al, ']'
        call    putc
        jmp     keys

enter:  mov     byte [di], 0
        mov     ax, [LINE]
        sub     ax, '0'
        cmp     ax, 9
        ja      .save
        int     10h
        jmp     prompt
.save:  mov     ah, 3
        call    sector
        mov     si, saved
        jnc     .say
        mov     si, failed
.say:   call    print
        jmp     prompt

sector: mov     al, 1                   ; AH = 2 reads it, 3 writes it
        mov     bx, LINE
        mov     cx, 2
        xor     dx, dx
        int     13h
        ret

pen:    mov     ah, 4
        int     10h
        test    ah, ah
        jz      .done
        mov     bh, 0                   ; a green block in the cell under the pen
        push    dx
        mov     ah, 3
        int     10h
        pop     ax
        push    dx
        xchg    ax, dx
        mov     ah, 2
        int     10h
        mov     ax, 09DBh
        mov     bl, 0Ah
        mov     cx, 1
        int     10h
        pop     dx
        mov     ah, 2
        int     10h
.done:  ret

mouse:  mov     dx, COM1 + 5
        in      al, dx
        test    al, 1
        jz      pen.done
        mov     dl, COM1 & 0FFh
        in      al, dx
hex:    push    ax
        mov     cl, 4
        shr     al, cl
        call    .digit
        pop     ax
.digit: and     al, 0Fh
        cmp     al, 10
        sbb     al, 69h
        das
putc:   mov     ah, 0Eh
        mov     bx, 7
        int     10h
        ret

print:  lodsb
        test    al, al
        jz      pen.done
        call    putc
        jmp     print

polling: db     0
greeting: db    'ECHO ready', 0
last:   db      13, 10, 'last: ', 0
arrow:  db      13, 10, '> ', 0
saved:  db      13, 10, 'saved', 0
failed: db      13, 10, 'write failed', 0

        times   510 - ($ - $$) db 0
        dw      0AA55h
        times   512 db 0                ; the line
        db      0FEh, 0FFh, 0FFh        ; two empty FATs
        times   509 db 0
        db      0FEh, 0FFh, 0FFh
        times   160 * 1024 - ($ - $$) db 0
