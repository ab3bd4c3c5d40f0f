; SCROLL's isometric landscape, in text cells.
;
; A block is two cells side by side, cut by a diagonal that rises and falls like a chequerboard. The
; glyphs draw the diagonal; the attribute colours the triangles, foreground above and background below.

WORLD_COLUMNS   equ 160
WORLD_ROWS      equ 96
WORLD           equ 5 * WORLD_COLUMNS * 2 ; its offset, after the caption
BLOCKS_ACROSS   equ WORLD_COLUMNS / 2
HIGHEST         equ 6                   ; cubes, each two rows high

; Palette registers. Each kind of ground has three: its top, its left side and its right side.
DEEP            equ 1
SHALLOW         equ 2
SAND            equ 3
GRASS           equ 6
ROCK            equ 9
SNOW            equ 12
SNOW_SHADE      equ 13
FOAM            equ 15

palette:
        db      0, rgb(0,1,2), rgb(0,2,3)
        db      rgb(3,3,2), rgb(3,2,1), rgb(2,1,1)
        db      rgb(2,3,1), rgb(1,2,1), rgb(0,1,1)
        db      rgb(3,2,2), rgb(3,1,1), rgb(1,0,1)
        db      rgb(3,3,3), rgb(2,2,3), rgb(1,1,2), rgb(1,3,3)

; By height: the ground, and by colour: that of the line between two tiles of it (0 for none).
grounds:        db SHALLOW, SAND, GRASS, GRASS, ROCK, ROCK, SNOW
seams:          db 0, 0, FOAM, SAND + 1, 0, 0, GRASS + 1, 0, 0, ROCK + 1, 0, 0, SNOW + 1, 0, 0, 0

FIRST_GLYPH     equ 0E0h                ; falling and rising triangles, then the same as lines
LINE_GLYPHS     equ 4

draw_islands:
        save    es
        push    ds
        pop     es
        mov     bp, glyphs
        mov     cx, 8
        mov     dx, FIRST_GLYPH
        video   1100h, 0800h
        mov     di, blocks
        mov     cx, BLOCKS_ACROSS * WORLD_ROWS
        mov     al, DEEP * 11h
        rep     stosb
        restore es

        xor     bp, bp                  ; BP = row and BX = column of a tile's left half, back to front
.row:   mov     bx, bp
        not     bx
        and     bx, 1
        neg     bx
.tile:  call    height_at
        js      .next
        call    draw_tile
.next:  add     bx, 2
        cmp     bx, BLOCKS_ACROSS
        jl      .tile
        inc     bp
        cmp     bp, WORLD_ROWS + 2 * HIGHEST + 2
        jb      .row
        ; falls through

show_blocks:
        mov     si, blocks
        mov     di, WORLD
        mov     dx, WORLD_ROWS << 8     ; DL = 0 where the diagonal falls, 2 where it rises
        xor     bx, bx
.row:   mov     cx, BLOCKS_ACROSS
.block: lodsb
        mov     ah, al
        mov     bl, al
        times 4 shr bl, 1
        and     al, 0Fh
        cmp     al, bl
        mov     al, FIRST_GLYPH
        jne     .put
        cmp     byte [seams + bx], 0
        je      .put
        and     ah, 0F0h
        or      ah, [seams + bx]
        add     al, LINE_GLYPHS
.put:   add     al, dl
        stosw
        inc     al
        stosw
        xor     dl, 2
        loop    .block
        xor     dl, 2
        dec     dh
        jnz     .row
        ret

; Adds a wave to DX, given its steps across and down, its phase and its size.
%macro wave 4
        mov     al, %1
        imul    bl
        mov     si, ax
        mov     ax, bp
        mov     ah, %2
        imul    ah
        add     ax, si
        add     ax, %3
        mov     cx, %4
        call    sine
        add     dx, ax
%endmacro

; Returns DX = the cubes on tile BX, BP; and SF set if it is deep water.
height_at:
        mov     dx, 16
        wave    27, 7, 900, 30
        wave    -13, 19, 100, 30
        wave    52, -27, 300, 15
        wave    41, 55, 0, 9
        times 4 sar dx, 1
        cmp     dx, HIGHEST
        jle     .done
        mov     dx, HIGHEST
.done:  or      dx, dx
        ret

; Draws a column of DX cubes on tile BX, BP. Each half of it is a stack of triangles, one a row.
draw_tile:
        mov     si, dx
        mov     al, [grounds + si]
        mov     ah, al
        inc     ah
        call    .half
        inc     bx
        inc     ah
        call    .half
        dec     bx
        ret
.half:  cmp     bx, BLOCKS_ACROSS
        jae     .done
        save    ax, dx
        mov     cx, dx
        shl     cx, 1
        mov     si, bp
        sub     si, cx
        dec     si
        xchg    ax, si
        mov     dx, BLOCKS_ACROSS
        imul    dx
        xchg    ax, si
        add     si, bx
        inc     cx
.triangle:                              ; the lower part of one block and the upper part of the next
        mov     dl, al
        times 4 shl dl, 1
        and     byte [blocks + si], 0Fh
        or      [blocks + si], dl
        add     si, BLOCKS_ACROSS
        and     byte [blocks + si], 0F0h
        or      [blocks + si], al
        mov     al, ah
        loop    .triangle
        restore ax, dx
.done:  ret

glyphs: db      7Fh, 1Fh, 07h, 01h, 00h, 00h, 00h, 00h,  0FFh, 0FFh, 0FFh, 0FFh, 7Fh, 1Fh, 07h, 01h
        db      0FFh, 0FFh, 0FFh, 0FFh, 0FEh, 0F8h, 0E0h, 80h,  0FEh, 0F8h, 0E0h, 80h, 00h, 00h, 00h, 00h
        db      0C0h, 30h, 0Ch, 03h, 00h, 00h, 00h, 00h,  00h, 00h, 00h, 00h, 0C0h, 30h, 0Ch, 03h
        db      00h, 00h, 00h, 00h, 03h, 0Ch, 30h, 0C0h,  03h, 0Ch, 30h, 0C0h, 00h, 00h, 00h, 00h

        section .bss
                resb BLOCKS_ACROSS * (2 * HIGHEST + 1) ; tall columns overhang the top and the bottom
blocks:         resb BLOCKS_ACROSS * (WORLD_ROWS + 2 * HIGHEST + 3)
        section .text
