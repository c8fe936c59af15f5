/* The memory of an eOS program, from 1 MiB up.
 *
 * A C task's stack is a plain array in the program's data. When it overflows it runs downwards,
 * so the kernel's data lies above it, and read-only pages lie below to stop it.
 * Sections start on page boundaries, because the page tables protect them. */

ENTRY(_eos_start)

PHDRS {
    constant PT_LOAD FLAGS(5);
    program PT_LOAD FLAGS(6);
    kernel PT_LOAD FLAGS(6);
    threads PT_TLS;
}

SECTIONS {
    . = 1M;

    .multiboot : { KEEP(*(.multiboot)) } :constant
    .text : {
        _eos_code_start = .;
        *(EXCLUDE_FILE(*libeos_capi.a:*) .text EXCLUDE_FILE(*libeos_capi.a:*) .text.*)
        _eos_library_start = .;
        *(.text .text.*)
        _eos_code_end = .;
    }
    .rodata : { *(.rodata .rodata.* .got .got.*) }
    .init_array : ALIGN(4) {
        __init_array_start = .;
        KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*))) KEEP(*(.init_array))
        __init_array_end = .;
    }
    .fini_array : ALIGN(4) {
        __fini_array_start = .;
        KEEP(*(SORT_BY_INIT_PRIORITY(.fini_array.*))) KEEP(*(.fini_array))
        __fini_array_end = .;
    }

    /* Outside the section, since GNU ld drops one that is empty, and its alignment with it. */
    . = ALIGN(4K);
    _eos_data_start = .;
    /* What each thread's `_Thread_local` variables begin as. */
    _eos_tls_start = .;
    .tdata : { *(.tdata .tdata.*) } :program :threads
    _eos_tls_values_end = .;
    .tbss : { *(.tbss .tbss.* .tcommon) } :program :threads
    _eos_tls_end = SIZEOF(.tbss) > 0 ? ADDR(.tbss) + SIZEOF(.tbss) : _eos_tls_values_end;
    _eos_tls_alignment = MAX(ALIGNOF(.tdata), ALIGNOF(.tbss));
    .data : {
        *(EXCLUDE_FILE(*libeos_capi.a:*) .data EXCLUDE_FILE(*libeos_capi.a:*) .data.*)
    } :program
    .bss : {
        *(EXCLUDE_FILE(*libeos_capi.a:*) .bss EXCLUDE_FILE(*libeos_capi.a:*) .bss.* COMMON)
        /* GNU ld puts an empty segment at address 0. */
        . += 4;
    } :program

    .kernel.data : ALIGN(4K) {
        _eos_kernel_data_start = .;
        *(.data .data.*)
    } :kernel
    .kernel.bss : { *(.bss .bss.*) }

    _eos_image_end = ALIGN(4K);

    /DISCARD/ : { *(.eh_frame .eh_frame_hdr .note .note.* .comment) }
}
