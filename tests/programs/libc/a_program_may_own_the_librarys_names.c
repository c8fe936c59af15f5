/* The functions that it does call go on using the library's own. */
// prints: 7 a|b 3\nwork: Success\n
#include <core/eos.h>

int vprintf = 1, fprintf = 2, strspn = 3, strtol, strerror, errno, sqrt, random, optind;
static int div(int one, int other) { return one + other; }

char *strtok(char *, const char *);
int atoi(const char *);
void perror(const char *);

void eos_user_main(void) {
    char text[] = "a,b", *first = strtok(text, ",");
    printf("%d %s|%s %d\n", atoi("7"), first, strtok(NULL, ","), div(vprintf, fprintf));
    perror("work");
}
