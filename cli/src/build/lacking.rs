//! Why a C program cannot have a name that it needs.

use std::collections::{BTreeMap, BTreeSet, HashSet};

/// What eOS leaves out on purpose, and the calls that belong to it. A `*` is any ending.
const LEFT_OUT: [(&str, &str); 6] = [
    ("OpenMP", "omp_*"),
    (
        "signals",
        "alarm getitimer kill killpg pause psignal pthread_kill pthread_sigmask raise setitimer \
         sigaction sigaddset sigaltstack sigdelset sigemptyset sigfillset sigismember signal \
         sigpending sigprocmask sigqueue sigsuspend sigtimedwait sigwait sigwaitinfo strsignal ualarm",
    ),
    (
        "cancellation",
        "pthread_cancel pthread_setcancelstate pthread_setcanceltype pthread_testcancel",
    ),
    (
        "processes",
        "execl execle execlp execv execve execvp fork getppid pclose pipe popen posix_spawn* \
         pthread_atfork system vfork wait waitid waitpid",
    ),
    (
        "files",
        "access chdir close closedir creat dup dup2 fclose fcntl fdopen fgetpos fopen freopen fseek \
         fsetpos fstat fsync ftell ftruncate getcwd lseek lstat mkdir mkfifo mkstemp mmap munmap open \
         opendir pread pwrite readdir remove rename rewind rmdir stat tmpfile unlink",
    ),
    (
        "named objects",
        "ftok mq_* msgctl msgget msgrcv msgsnd sem_close sem_open sem_unlink semctl semget semop \
         shm_open shm_unlink shmat shmctl shmdt shmget",
    ),
];

const CHECKED_RUNS: &str =
    ". To find memory mistakes use --check (CHECK=1 with make), and to find races `explore`";

/// Flags that have the compiler call a library of its own: how they begin, how that library's names
/// begin, and what to do instead.
const FLAGS: [(&str, &str, &str); 7] = [
    (
        "-fopenmp -fopenacc -ftree-parallelize-loops",
        "GOMP_ GOACC_ omp_ __kmpc_",
        ". Use POSIX threads",
    ),
    ("-fsanitize-coverage", "__sanitizer_cov", ""),
    (
        "-fsanitize=",
        "__asan_ __hwasan_ __lsan_ __msan_ __sanitizer_ __tsan_ __ubsan_",
        CHECKED_RUNS,
    ),
    ("--coverage -fprofile-", "__gcov_ __llvm_ llvm_gc", ""),
    ("-pg", "mcount _mcount __fentry__", ""),
    ("-fstack-protector", "__stack_chk_", CHECKED_RUNS),
    ("-finstrument-functions", "__cyg_profile_", ""),
];

/// One line about the flag that has brought in some of these `names`, if one has.
pub fn blame_flag(names: &BTreeSet<String>, cflags: &[String]) -> Option<String> {
    let begins_with = |word: &str, any: &str| any.split(' ').any(|start| word.starts_with(start));
    FLAGS.iter().find_map(|(flags, library, advice)| {
        names.iter().find(|name| begins_with(name, library))?;
        let flag = cflags.iter().find(|flag| begins_with(flag, flags))?;
        Some(format!("{flag} in CFLAGS needs a library that eOS lacks, so leave it out{advice}"))
    })
}

/// One line about all of `names`, of which the library has `offered` none.
pub fn explain<'a>(names: impl IntoIterator<Item = &'a str>, offered: &HashSet<String>) -> String {
    let mut by_reason = BTreeMap::<String, Vec<&str>>::new();
    for name in names {
        by_reason.entry(reason(name, offered)).or_default().push(name);
    }
    let clauses = by_reason.iter().map(|(reason, names)| format!("{}, {reason}", names.join(", ")));
    format!("the program uses {}", Vec::from_iter(clauses).join("; and "))
}

fn reason(name: &str, offered: &HashSet<String>) -> String {
    let is_it = |call: &str| call.strip_suffix('*').map_or(call == name, |it| name.starts_with(it));
    match LEFT_OUT.iter().find(|(_, calls)| calls.split(' ').any(is_it)) {
        Some((topic, _)) => format!("but eOS has no {topic}"),
        // The header gives such a function its symbol.
        None if offered.contains(&format!("_eos_math_{name}")) => {
            "for which it must include <math.h> or <stdlib.h>".into()
        }
        None => "which it does not define and eOS's C library lacks".into(),
    }
}
