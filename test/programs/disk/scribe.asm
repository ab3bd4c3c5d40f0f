; A boot sector that writes every other sector of a 1.44M diskette, over and over.
; Write number N (from 1) fills sector 1 + (N - 1) mod 2879 with the doubleword N.
; It prints "." for each write that the BIOS acknowledges; on an error it shows "failed" and halts.
        cpu 8086
        org 7C00h

BUFFER  equ 8000h
SECTORS equ 2880

        xor ax, ax
        mov ds, ax
        mov es, ax
        cld
next:   add word [count], 1
        adc word [count+2], 0
        mov di, BUFFER
        mov cx, 128
fill:   mov si, count
        movsw
        movsw
        loop fill

        mov ax, [sector]
        mov bl, 18
        div bl
        mov cl, ah
        inc cl                  ; record
        mov ch, al
        shr ch, 1               ; cylinder
        mov dh, al
        and dx, 0100h           ; head, drive A
        mov bx, BUFFER
        mov ax, 0301h
        int 13h
        jc failed

        mov ax, '.'
        xor dx, dx
        int 17h
        inc word [sector]
        cmp word [sector], SECTORS
        jb next
        mov word [sector], 1
        jmp next

failed: mov si, message
.show:  lodsb
        mov ah, 0Eh
        xor bx, bx
        int 10h
        cmp byte [si], 0
        jne .show
.halt:  hlt
        jmp .halt

count:  dd 0
sector: dw 1
message: db 'failed', 0
        times 510 - ($ - $$) db 0
        dw 0AA55h
