; A boot sector that adds each key to the second sector of its diskette, and shows it.
        cpu 8086
        org 7C00h
        xor ax, ax
        mov es, ax
        mov di, sector
next:   xor ah, ah
        int 16h
        stosb
        mov ah, 0Eh
        xor bx, bx
        int 10h
        mov ax, 0301h
        mov bx, sector
        mov cx, 2
        xor dx, dx
        int 13h
        jmp next
        times 510 - ($ - $$) db 0
        dw 0AA55h
sector:
