//! C sources as users save them.

use std::process::Command;

use eos_tests::run;

use crate::scratch::{HELLO, Scratch, make};

const COMPILERS: [&str; 2] = ["gcc", "clang"];

/// A text with `한글` in it, in each way that it may be saved.
fn saved(text: &str) -> [Vec<u8>; 6] {
    let pieces: Vec<_> = text.split("한글").map(str::as_bytes).collect();
    let cp949 = pieces.join(&b"\xC7\xD1\xB1\xDB"[..]);
    let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let little = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big = windows.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let unmarked = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    [text.into(), windows.into(), cp949, little, big, unmarked]
}

#[test]
fn every_way_of_saving_gives_the_same_output_and_report() {
    let text = "#include <assert.h>\n#include <core/eos.h>\nvoid eos_user_main() {\n    \
                PRINT(\"한글\\n\");\n    assert(0); // 한글\n}\n";
    for compiler in COMPILERS {
        for bytes in saved(text) {
            let scratch = Scratch::new();
            scratch.write("과제.c", bytes);
            run(scratch.eos().env("CC", compiler).args(["run", "과제.c"])).exits_with(1).prints(&[
                " 과제.c:",
                "] 한글\n",
                "과제.c:5",
                "5 | assert(0); // 한글\n",
            ]);
            assert_eq!(scratch.names(), ["과제.c"]);
        }
    }
}

#[test]
fn each_header_has_its_own_encoding() {
    let scratch = Scratch::new();
    let main = "#include <core/eos.h>\n#include \"../a.h\"\n#include \"../b/../a.h\"\n#include <c.h>\n\
                #define NAME \"d.h\"\n#include NAME\nvoid eos_user_main() { printf(A B C D \"\\n\", a); }\n";
    scratch.write("it's \"4\"/work.c", main);
    let [.., utf16] = saved("#pragma once\n#include \"b/b.h\"\nint a = 1;\n#define A \"%d한글\"\n");
    scratch.write("a.h", utf16);
    scratch.write("b/b.h", b"#define B \" Gr\xF6\xDFe \x80\"\n");
    scratch.write("more/c.h", b"#define C \" \xC7\xD1\xB1\xDB\"\n");
    scratch.write("it's \"4\"/d.h", "#define D \" é\"\n");
    for compiler in COMPILERS {
        let arguments = ["run", "it's \"4\"/work.c", "--cflags=-I more"];
        let output = run(scratch.eos().env("CC", compiler).args(arguments));
        output.succeeds().prints(&["1한글 Größe € 한글 é\n"]);
        for notice in ["b.h is not UTF-8, so it is read as Windows-1252", "read as CP949"] {
            assert!(output.stderr.contains(notice), "{output}");
        }
    }
}

#[test]
fn a_file_that_is_no_text_is_refused() {
    let scratch = Scratch::with_work(b"PK\x03\x04\x14\0\0\0");
    run(scratch.eos().args(["run", "work.c"])).refuses("work.c is not C source in UTF-8, UTF-16");
}

#[test]
fn cplusplus_is_named_only_when_it_does_not_compile() {
    let scratch = Scratch::new();
    scratch.write("plain.cpp", HELLO);
    run(scratch.eos().args(["run", "plain.cpp"])).succeeds();
    for (name, text) in [("a.cpp", "class A {};\n"), ("a.c", "#include <iostream>\n")] {
        scratch.write(name, text);
        let output = run(scratch.eos().args(["run", name]));
        assert!(output.exits_with(2).stderr.ends_with("eOS takes only C\n"), "{output}");
    }
}

#[test]
fn flags_for_a_newer_cpu_get_a_warning() {
    let scratch = Scratch::with_work(HELLO);
    for compiler in COMPILERS {
        let said = |cflags: &str| {
            let mut eos = scratch.eos();
            let output = run(eos.env("CC", compiler).args(["build", "work.c", "--cflags", cflags]));
            output.succeeds().stderr.replace("eos: wrote eos.elf\n", "")
        };
        assert!(said("-march=pentium4").starts_with("eos: warning: CFLAGS turn on SSE"));
        assert!(said("-mlzcnt").contains("a newer CPU's instructions (LZCNT)"));
        assert_eq!(said("-march=pentium4 -mno-sse"), "");
    }
}

#[test]
fn a_variable_of_two_files_gets_advice_that_works() {
    let scratch = Scratch::new();
    scratch.write(
        "a.c",
        "#include <core/eos.h>\nint n;\nvoid eos_user_main() { printf(\"%d\\n\", n); }\n",
    );
    scratch.write("b.c", "int n = 7;\n");
    for compiler in COMPILERS {
        let with = |cflags: &str| {
            run(scratch.eos().env("CC", compiler).args(["run", "a.c", "b.c", "--cflags", cflags]))
        };
        with("-Os").refuses("n is defined in both a.c and b.c. If each file is to have its own");
        with("-fcommon").succeeds().prints(&["7\n"]);
    }
}

#[test]
fn a_path_stays_text_through_make() {
    let scratch = Scratch::new();
    let path = scratch.write("과제 4/it's \"$(shell false)\" `a`;b,c#%.c", HELLO);
    run(&mut make(&["run", &format!("APP={}", path.display())])).succeeds().prints(&["hello\n"]);
}

#[test]
fn a_name_that_looks_like_a_flag_is_a_file() {
    let scratch = Scratch::new();
    for name in ["-o.c", "@list.c"] {
        scratch.write(name, HELLO);
        scratch.write(&name[1..], "-no-such-flag");
        for compiler in COMPILERS {
            let mut eos = scratch.eos();
            run(eos.env("CC", compiler).args(["run", "--", name])).succeeds().prints(&["hello\n"]);
        }
    }
}

#[test]
fn several_files_make_one_program() {
    let scratch = Scratch::new();
    scratch.write("answer.h", "int answer(void);\n");
    scratch.write("a.c", "#include <core/eos.h>\n#include \"answer.h\"\nvoid eos_user_main() { printf(\"%d\\n\", answer()); }\n");
    scratch.write("more/a.c", "int answer(void) { return 42; }\n");
    run(scratch.eos().args(["run", "a.c", "more/a.c"])).succeeds().prints(&["42\n"]);
}

#[test]
fn a_compile_error_is_the_compilers_own() {
    let scratch = Scratch::new();
    let [utf8, .., utf16] = saved("#include <core/eos.h>\nvoid eos_user_main() { missing = 1; }\n");
    for bytes in [utf8, utf16] {
        scratch.write("work.c", bytes);
        let output = run(scratch.eos().args(["run", "work.c"]));
        assert!(output.exits_with(2).stderr.contains("work.c:2:24: error"), "{output}");
        assert!(output.stderr.ends_with("eos: work.c does not compile\n"), "{output}");
        assert_eq!(output.stdout, "");
    }
}

#[test]
fn what_is_missing_gets_one_line() {
    let scratch = Scratch::new();
    scratch.write("no_main.c", "int mian(void) { return 0; }\n");
    scratch.write("own.c", "void helper(void); void eos_user_main() { helper(); }\n");
    scratch.write("root.c", "int sqrt(); void eos_user_main() { sqrt(2.0); }\n");
    run(scratch.eos().args(["run", "absent.c"])).refuses("cannot read absent.c");
    run(scratch.eos().args(["run", "absent"])).refuses("absent is no file and no example");
    run(scratch.eos().args(["run", "no_main.c"]))
        .refuses("the program does not define eos_user_main, or main");
    run(scratch.eos().args(["run", "own.c"])).refuses("uses helper, which it does not define");
    run(scratch.eos().args(["run", "root.c"])).refuses("sqrt, for which it must include <math.h>");
}

#[test]
fn what_is_left_out_is_refused_by_name() {
    let scratch = Scratch::new();
    let headers = ["dirent", "fcntl", "mqueue", "signal", "stdio", "sys/shm", "sys/wait", "unistd"];
    let source = headers.map(|header| format!("#include <{header}.h>\n")).concat()
        + r#"int pthread_cancel(), sem_open();
        void eos_user_main(void) {
            signal(SIGINT, SIG_IGN), pthread_cancel(), sem_open("a", O_CREAT, S_IRWXU);
            mq_send(0, readdir(NULL)->d_name, 1, 0), shmget(IPC_PRIVATE, 1, IPC_CREAT);
            fork() ? wait(NULL) : fclose(fopen("a", "r"));
        }"#;
    scratch.write("work.c", source);
    run(scratch.eos().args(["run", "work.c"])).refuses(
        "the program uses pthread_cancel, but eOS has no cancellation; \
         and fclose, fopen, readdir, but eOS has no files; \
         and mq_send, sem_open, shmget, but eOS has no named objects; \
         and fork, wait, but eOS has no processes; \
         and signal, but eOS has no signals",
    );
}

#[test]
fn what_a_program_does_not_call_is_not_linked() {
    let scratch = Scratch::new();
    let symbols = |source: &str| {
        scratch.write("work.c", source);
        run(scratch.eos().args(["build", "work.c"])).succeeds();
        run(Command::new("nm").arg("-C").arg(scratch.path().join("eos.elf"))).stdout
    };
    let plain = symbols(HELLO);
    let calling = symbols(
        r#"#include <math.h>
        #include <stdio.h>
        #include <stdlib.h>
        void eos_user_main(void) { qsort(malloc(sin(scanf("a"))), 0, 0, 0); }"#,
    );
    for part in ["input", "keyboard", "scanf", "libm", "HEAP", "qsort"] {
        assert!(calling.contains(part) && !plain.contains(part), "{part}\n{plain}");
    }
}
