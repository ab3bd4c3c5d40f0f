; Prints lines through INT 10h, scrolling, in text mode 3 and then in graphics mode 10h.
%include "common.inc"
%ifndef ROUNDS
%define ROUNDS 1000
%endif

main:   mov ax, 3
        mov bp, ROUNDS*10
        call lines
        push ds
        mov ax, 0B800h
        mov ds, ax
        xor bx, bx
        xor si, si
        mov cx, 2000
        call fold_words
        pop ds
        say "teletype "
        mov ax, bx
        call hex16
        call newline
        mov ax, 10h
        mov bp, ROUNDS
        call lines
        jmp finish

lines:  int 10h
        mov bx, 7
.line:  mov cx, 60
.char:  call random
        and al, 3Fh
        add al, 20h
        mov ah, 0Eh
        int 10h
        loop .char
        mov ax, 0E0Dh
        int 10h
        mov ax, 0E0Ah
        int 10h
        dec bp
        jnz .line
        ret
