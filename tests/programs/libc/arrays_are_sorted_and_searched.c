// like: glibc
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Larger than any buffer that a swap might use. */
static struct record { int key; char text[197]; } records[300];

static int by_key(const void *one, const void *other) { return *(int *)one - *(int *)other; }

void eos_user_main(void) {
    unsigned seed = 1;
    for (int count = 0; count <= 300; count += 1 + count / 3) {
        for (int shape = 0; shape < 5; shape++) {
            for (int i = 0; i < count; i++) {
                int keys[] = {rand_r(&seed) % 500, rand_r(&seed) % 3, i, -i, i < count / 2 ? i : count - i};
                records[i].key = keys[shape];
                memset(records[i].text, keys[shape], sizeof records[i].text);
            }
            qsort(records, count, sizeof *records, by_key);
            unsigned order = 0, found = 0;
            for (int i = 0; i < count; i++) order = order * 31 + records[i].key + records[i].text[196];
            for (int key = -9; key < 60; key++) {
                struct record *it = bsearch(&key, records, count, sizeof *records, by_key);
                found = found * 31 + (it ? it->key : 999);
            }
            printf("%d %d: %x %x\n", count, shape, order, found);
        }
    }
}
