; Never ends. It fills the planes with string instructions, changes the palette in mid-frame, sounds the
; speaker, sleeps, and mixes in the keys and the timer's count, so that any slip in time or input shows.
        cpu 8086
        org 100h
        mov ax, 0Dh
        int 10h
        mov ax, 0A000h
        mov es, ax
        mov al, 0B6h                    ; timer 2: square wave, 1 kHz
        out 43h, al
        mov al, 0A9h
        out 42h, al
        mov al, 04h
        out 42h, al
round:  in al, 40h
        add bl, al
        adc bh, 0
        rol bx, 1
        mov ah, 1
        int 16h
        jz .draw
        xor ah, ah
        int 16h
        add bx, ax
.draw:  mov dx, 3C4h                    ; map mask
        mov al, 2
        mov ah, bl
        out dx, ax
        mov di, bx
        and di, 1FFFh
        mov ax, bx
        mov cx, 40
        rep stosw
        mov dx, 3DAh                    ; palette entry 1
        in al, dx
        mov dl, 0C0h
        mov al, 1
        out dx, al
        mov al, bh
        out dx, al
        mov al, 20h
        out dx, al
        in al, 61h                      ; the speaker's gate and data
        xor al, 3
        out 61h, al
        inc bp
        test bp, 7Fh
        jnz round
        hlt
        jmp round
