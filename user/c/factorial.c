/* A driver for QEMU's PCI device "edu", which works out factorials and interrupts when it has one.
 *
 *     echo 5 10 | make run APP=factorial TICKS=0 QEMU_ARGS="-device edu" */
#include <core/eos.h>
#include <stdio.h>

/* PCI's two ports, and places in a device's configuration. */
enum { PCI_ADDRESS = 0xCF8, PCI_DATA = 0xCFC, PCI_SLOTS = 32 };
enum { IDENTITY = 0x00, FIRST_REGION = 0x10, INTERRUPT_LINE = 0x3C };

/* The device's identity, its registers in words, and a bit of STATUS. */
enum { EDU = 0x11E81234 };
enum { FACTORIAL = 0x08 / 4, STATUS = 0x20 / 4, RAISED = 0x24 / 4, LOWER = 0x64 / 4 };
enum { INTERRUPT_WHEN_DONE = 0x80 };

static volatile int32u_t *registers;
static eos_semaphore_t done;
static eos_tcb_t task;
static char stack[8192];

static int32u_t configuration(int slot, int place) {
    eos_out32(PCI_ADDRESS, 1u << 31 | slot << 11 | place);
    return eos_in32(PCI_DATA);
}

/* The device holds its line up until it is told to lower it. */
static void on_done(int8s_t line, void *arg) {
    (void)line, (void)arg;
    int32u_t causes = registers[RAISED];
    registers[LOWER] = causes;
    if (causes) eos_release_semaphore(&done);
}

static void serve(void *arg) {
    (void)arg;
    for (unsigned number; scanf("%u", &number) == 1;) {
        if (number > 12) {
            printf("%u! does not fit in 32 bits\n", number);
            continue;
        }
        registers[FACTORIAL] = number;
        eos_acquire_semaphore(&done, 0);
        printf("%u! = %u\n", number, registers[FACTORIAL]);
    }
    eos_exit(0);
}

void eos_user_main(void) {
    int slot = 0;
    while (configuration(slot, IDENTITY) != EDU) {
        if (++slot < PCI_SLOTS) continue;
        printf("there is no such device: give QEMU the arguments -device edu\n");
        eos_exit(1);
    }
    /* The BIOS has given it an address and a line. */
    registers = eos_map_device(configuration(slot, FIRST_REGION) & ~0xFu, 4096);
    int8u_t line = configuration(slot, INTERRUPT_LINE);

    eos_init_semaphore(&done, 0, FIFO);
    eos_set_interrupt_handler(line, on_done, NULL);
    eos_enable_irq_line(line);
    registers[STATUS] = INTERRUPT_WHEN_DONE;
    eos_create_task(&task, stack, sizeof stack, serve, NULL, 10);
}
