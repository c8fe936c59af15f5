/* eOS has no named objects. These let a program compile, so that its calls can be refused by name. */
#ifndef _EOS_MQUEUE_H
#define _EOS_MQUEUE_H

#include <fcntl.h>

typedef int mqd_t;

struct mq_attr {
    long mq_flags, mq_maxmsg, mq_msgsize, mq_curmsgs;
};

mqd_t mq_open(const char *, int, ...);
int mq_send(mqd_t, const char *, size_t, unsigned);
ssize_t mq_receive(mqd_t, char *, size_t, unsigned *);
int mq_close(mqd_t);
int mq_unlink(const char *);

#endif
