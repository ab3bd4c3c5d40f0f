; Thirty rounds of CPU.asm, followed by the timer ticks that they took.
%define PACE
%define ROUNDS 30
%include "CPU.asm"
