SECTIONS {
    . = 0;
    .text : { *(.text*) }
    .data : { *(.rodata* .data* .sdata* .bss* .sbss*) }
}
