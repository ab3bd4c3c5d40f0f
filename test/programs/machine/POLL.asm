; Asks the BIOS for a key until there is one. With any argument it also counts in memory as it waits.
        cpu 8086
        org 100h
again:  cmp byte [80h], 0
        je .look
        add word [count], 1
        adc word [count+2], 0
.look:  mov cx, 1000
        loop $
        mov ah, 1
        int 16h
        jz again
        ret
count:  dd 0
