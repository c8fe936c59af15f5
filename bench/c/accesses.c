/* What a checked access to a thread's own data costs, with the loop around it. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#ifndef ROUNDS
#define ROUNDS 50
#endif
enum { WORDS = 4096 };

static unsigned now(void) { return (unsigned)__builtin_ia32_rdtsc(); }

/* A round reads and writes each word. */
static void *work(void *instructions) {
    unsigned *own = calloc(WORDS, sizeof *own), start = now();
    for (unsigned round = 0; round < ROUNDS; round++) {
        for (unsigned index = 0; index < WORDS; index++) own[index] += round ^ index;
    }
    *(unsigned *)instructions = now() - start;
    return own;
}

int main(void) {
    unsigned instructions;
    pthread_t thread;
    pthread_create(&thread, NULL, work, &instructions);
    puts("working");
    pthread_join(thread, NULL);
    printf("bench access %u\n", instructions / (2u * ROUNDS * WORDS));
}
