; Draws the sixteen colours as bars in mode 0Dh, says so, and ends with status 3.
        cpu 8086
        org 100h
        mov ax, 0Dh
        int 10h
        mov ax, 0A000h
        mov es, ax
        mov di, 8 * 40                  ; below the first row of text
        mov dx, 3C4h
        mov ax, 0002h                   ; the map mask is the colour
bar:    out dx, ax
        push ax
        mov al, 0FFh
        mov cx, 12 * 40
        rep stosb
        pop ax
        inc ah
        cmp ah, 16
        jb bar
        mov dx, message
        mov ah, 9
        int 21h
        mov ax, 4C03h
        int 21h
message: db 'Sixteen bars', 13, 10, '$'
