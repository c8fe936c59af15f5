// like: glibc
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char *volatile words[] = {"", "a", "A", "ab", "aB,c", ",,a;b,", "b\xE9", "abcabc", "[", ";"};
static char buffer[12];

static int sign(int value) { return (value > 0) - (value < 0); }
static int offset(const void *found, const void *start) { return found ? (char *)found - (char *)start : -1; }

/* Prints a result and the buffer, and fills that anew. */
static void show(int result) {
    printf(" %d:", result);
    fwrite(buffer, 1, sizeof buffer, stdout);
    memset(buffer, '#', sizeof buffer);
}

static void pair(const char *one, const char *other) {
    printf("%d %d %d", sign(strcasecmp(one, other)), sign(strncasecmp(one, other, 2)), sign(strcoll(one, other)));
    printf(" %zu %zu %d", strspn(one, other), strcspn(one, other), offset(strpbrk(one, other), one));
    printf(" %d %d", offset(index(one, *other), one), offset(rindex(one, *other), one));
    show(offset(memccpy(buffer, one, *other, strlen(one)), buffer));

    char *rest = strcpy(buffer, one), *token;
    while ((token = strsep(&rest, other))) printf(" <%s>", token);
    for (token = strtok_r(strcpy(buffer, one), other, &rest); token; token = strtok_r(NULL, other, &rest))
        printf(" (%s)", token);
    for (token = strtok(strcpy(buffer, one), other); token; token = strtok(NULL, other)) printf(" {%s}", token);
    show(strtok(NULL, other) == NULL);
    puts("");
}

static void single(const char *word) {
    show(offset(stpcpy(buffer, word), buffer));
    show(offset(stpncpy(buffer, word, 3), buffer));
    show(strxfrm(buffer, word, sizeof buffer) + strxfrm(NULL, word, 0));
    bcopy(word, buffer + 1, strlen(word));
    bcopy(buffer, buffer + 1, 8);
    bzero(buffer + 3, 2);
    show(0);
    char *copy = strndup(word, 3);
    puts(copy);
    free(copy);
}

void eos_user_main(void) {
    for (int i = 0; i < 10; i++) {
        single(words[i]);
        for (int j = 0; j < 10; j++) pair(words[i], words[j]);
    }
    printf("%d %d %d\n", ffs(0), ffs(12), ffs(1u << 31));
}
