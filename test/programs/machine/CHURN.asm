; Never ends. It rewrites 512K of memory again and again, so that no two saved moments share a page.
        cpu 8086
        org 100h
round:  inc ax
        mov bx, 2000h
.block: mov es, bx
        mov [es:0], ax
        add bx, 100h
        cmp bx, 0A000h
        jb .block
        hlt
        jmp round
