; Prints the scan code and character of each key in hexadecimal, and ends with status 7 on Esc.
        cpu 8086
        org 100h
next:   xor ah, ah
        int 16h
        cmp al, 27
        je done
        mov bx, ax
        mov si, 4
.digit: mov cl, 4
        rol bx, cl
        mov al, bl
        and al, 0Fh
        add al, 90h
        daa
        adc al, 40h
        daa
        int 29h
        dec si
        jnz .digit
        mov al, ' '
        int 29h
        jmp next
done:   mov ax, 4C07h
        int 21h
