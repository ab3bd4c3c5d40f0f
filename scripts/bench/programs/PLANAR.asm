; What a game does each frame in mode 0Dh: copy tiles through the latches, draw masked sprites
; plane by plane, plot pels in write mode 2, and flip pages.
%include "common.inc"
%ifndef ROUNDS
%define ROUNDS 3000
%endif
tiles   equ 4000h
page:   dw 0

main:   mov ax, 0Dh
        int 10h
        mov ax, 0A000h
        mov es, ax
        mov di, tiles
        mov cx, 2048
.tile:  call random
        mov bl, ah
        and ah, 0Fh
        mov al, 2
        mov dx, 3C4h
        out dx, ax
        mov [es:di], bl
        inc di
        loop .tile
        mov cx, ROUNDS
.round: push cx
        call background
        call sprites
        call pels
        mov ax, [page]
        mov al, 0Ch
        mov dx, 3D4h
        out dx, ax
        xor word [page], 2000h
        pop cx
        loop .round
        xor bx, bx
        push es
        pop ds
        mov di, 0004h
.plane: outw 3CEh, di
        xor si, si
        mov cx, 2000h
        call fold_words
        add di, 100h
        cmp di, 400h
        jb .plane
        say "planar "
        mov ax, bx
        call hex16
        call newline
        jmp finish

background:
        outw 3C4h, 0F02h
        outw 3CEh, 0105h
        mov di, [page]
        push ds
        push es
        pop ds
        mov dh, 12
.row:   mov dl, 20
.tile:  call random
        and ax, 7E0h
        add ax, tiles
        mov si, ax
        mov cx, 16
.line:  movsb
        movsb
        add di, 38
        loop .line
        sub di, 16*40-2
        dec dl
        jnz .tile
        add di, 15*40
        dec dh
        jnz .row
        pop ds
        outw 3CEh, 0005h
        ret

sprites:
        mov bp, 8
.sprite:
        mov ax, 170*40
        call below
        add ax, [page]
        push ax
        mov bx, 0100h
.plane: mov ah, bh
        mov al, 2
        mov dx, 3C4h
        out dx, ax
        mov ah, bl
        mov al, 4
        mov dl, 0CEh
        out dx, ax
        pop di
        push di
        mov si, .art
        mov cx, 24
.line:  mov ax, [es:di]
        and ax, [si]
        or ax, [si+2]
        mov [es:di], ax
        add si, 4
        add di, 40
        loop .line
        inc bl
        shl bh, 1
        cmp bl, 4
        jb .plane
        pop ax
        dec bp
        jnz .sprite
        ret
.art:   times 12 dw 0FF0h, 6006h, 3C3Ch, 8181h

pels:   outw 3C4h, 0F02h
        outw 3CEh, 0205h
        mov di, [page]
        mov ax, 8008h
        mov cx, 190
.pel:   out dx, ax
        mov bl, cl
        xchg bl, [es:di]
        ror ah, 1
        adc di, 40
        loop .pel
        outw 3CEh, 0FF08h
        outw 3CEh, 0005h
        ret
