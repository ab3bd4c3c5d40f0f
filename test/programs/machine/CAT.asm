; Copies standard input to standard output, then the command tail to standard error.
        cpu 8086
        org 100h
next:   mov ah, 3Fh
        xor bx, bx
        mov cx, 200h
        mov dx, buffer
        int 21h
        mov cx, ax
        jcxz done
        mov ah, 40h
        inc bx
        int 21h
        jmp next
done:   mov cl, [80h]
        mov dx, 81h
        mov bx, 2
        mov ah, 40h
        int 21h
        mov ax, 4C00h
        int 21h
buffer:
