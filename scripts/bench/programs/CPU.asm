; Integer work with no port or video access: a sieve, a CRC, an insertion sort and recursion.
%include "common.inc"
%ifndef ROUNDS
%define ROUNDS 500
%endif
flags   equ 2000h
array   equ 5000h
total:  dw 0

main:   mov cx, ROUNDS
.round: push cx
        call sieve
        fold word [total], ax
        call crc
        fold word [total], ax
        call sort
        fold word [total], ax
        mov ax, 17
        call fibonacci
        fold word [total], ax
        pop cx
        loop .round
        say "cpu "
        mov ax, [total]
        call hex16
        call newline
        jmp print_and_exit

sieve:  mov di, flags
        mov cx, 4096
        mov ax, 0101h
        rep stosw
        xor ax, ax
        xor bx, bx
.next:  cmp byte [flags+bx], 0
        je .skip
        lea dx, [bx+3]
        add dx, bx
        mov si, bx
.cross: add si, dx
        cmp si, 8191
        jae .prime
        mov byte [flags+si], 0
        jmp .cross
.prime: inc ax
.skip:  inc bx
        cmp bx, 8191
        jb .next
        ret

crc:    mov si, flags
        mov bp, 2048
        mov dx, [total]
.byte:  lodsb
        xor dh, al
        mov cx, 8
.bit:   shl dx, 1
        jnc .even
        xor dx, 1021h
.even:  loop .bit
        dec bp
        jnz .byte
        mov ax, dx
        ret

sort:   mov di, array
        mov cx, 250
.fill:  mov ax, 50000
        call below
        xor dx, dx
        mov bx, 7
        div bx
        add ax, dx
        stosw
        loop .fill
        mov si, array+2
.take:  mov ax, [si]
        mov di, si
.shift: mov dx, [di-2]
        cmp dx, ax
        jbe .place
        mov [di], dx
        sub di, 2
        cmp di, array
        ja .shift
.place: mov [di], ax
        add si, 2
        cmp si, array+500
        jb .take
        mov ax, [array+250]
        ret

fibonacci:
        cmp ax, 2
        jb .done
        push bp
        mov bp, sp
        dec ax
        push ax
        call fibonacci
        xchg ax, [bp-2]
        dec ax
        call fibonacci
        add ax, [bp-2]
        mov sp, bp
        pop bp
.done:  ret
