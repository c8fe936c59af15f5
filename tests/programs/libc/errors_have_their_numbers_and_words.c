// like: glibc
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const int numbers[] = {
    0,
    EPERM, ENOENT, ESRCH, EINTR, EIO, ENXIO, E2BIG, ENOEXEC, EBADF, ECHILD, EAGAIN, ENOMEM, EACCES, EFAULT,
    EBUSY, EEXIST, EXDEV, ENODEV, ENOTDIR, EISDIR, EINVAL, ENFILE, EMFILE, ENOTTY, EFBIG, ENOSPC, ESPIPE, EROFS,
    EMLINK, EPIPE, EDOM, ERANGE, EDEADLK, ENAMETOOLONG, ENOLCK, ENOSYS, ENOTEMPTY, ENOMSG, ENODATA, ETIME,
    EPROTO, EBADMSG, EOVERFLOW, EILSEQ, EMSGSIZE, ENOTSUP, ENOBUFS, ETIMEDOUT, EALREADY, EINPROGRESS, ECANCELED,
    EOWNERDEAD, ENOTRECOVERABLE, EWOULDBLOCK, EOPNOTSUPP,
};

void eos_user_main(void) {
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) printf("%d %s\n", numbers[i], strerror(numbers[i]));
    char words[20];
    printf("%d %s\n", strerror_r(EINVAL, words, sizeof words), words);
    printf("%d %s\n", strerror_r(EINVAL, words, 4), words);
    printf("%d %s\n", strerror_r(999, words, 14), words);
    errno = EAGAIN;
    perror("%s");
    errno = EBUSY;
    perror("");
    errno = EPERM;
    perror(NULL);
    printf("%d", (int)write(99, "x", 1));
    perror(" write");
    printf("%ld", sysconf(-1));
    perror(" sysconf");
    printf("%d\n", getenv("NO SUCH NAME") == NULL);
}
