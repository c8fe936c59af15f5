// like: glibc
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const char *lines[] = {
    "", "-a", "-ab x", "-abx y", "x -a y -b z w", "-a -- -b x", "x -- -a", "- -a", "-z -a", "-az", "x -b", "-b -a",
    "-c x", "-cx -a", "-: -+", "--a", "x y", "x -aa y --",
    "x -p 1 2 y", "x y -p 1 2 -a",
};

static void parse(const char *line, const char *known) {
    char text[40], *words[10] = {"work"};
    int count = 1, letter;
    for (char *word = strtok(strcpy(text, line), " "); word; word = strtok(NULL, " ")) words[count++] = word;
    printf("%s with %s:", line, known);
    optind = 0;
    while ((letter = getopt(count, words, known)) != -1) {
        printf(" %c(%s) %d", letter, optarg ? optarg : "", strchr("?:", letter) ? optopt : optind);
        printf(" after %s", words[optind - 1]);
        /* An option with two arguments. */
        if (letter == 'p') printf(" and %s", words[optind++]);
    }
    for (int i = 1; i < count; i++) printf(" %s%s", i == optind ? "| " : "", words[i]);
    printf(" %d\n", optind);
}

void eos_user_main(void) {
    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++) {
        parse(lines[i], "ab:c::p:");
        parse(lines[i], ":ab:");
        parse(lines[i], "+ab:");
    }
    opterr = 0;
    parse("-z", "a");
}
