// input: line\n
// prints: x ab line\n 3 blocks
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char blocks[4][200];
static int used;

void *malloc(size_t bytes) { return memset(blocks[used++], '#', bytes); }
void *realloc(void *old, size_t bytes) { return old ? NULL : malloc(bytes); }

int main(void) {
    char *line = NULL, *whole = strdup("x"), *part = strndup("abc", 2);
    getline(&line, &(size_t){0}, stdin);
    printf("%s %s %s %d blocks\n", whole, part, line, used);
}
