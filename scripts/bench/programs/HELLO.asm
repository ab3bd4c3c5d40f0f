; The least that a program can usefully do.
        cpu 8086
        org 100h
        mov dx, message
        mov ah, 9
        int 21h
        ret
message: db 'Hello, world', 13, 10, '$'
