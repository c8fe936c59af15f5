//! C sources as users save them.

use eos_tests::run;

use crate::scratch::{HELLO, Scratch, make};

const KOREAN: &str =
    "#include <core/eos.h>\n// 한글\nvoid eos_user_main() {\n    printf(\"한글\\n\");\n}\n";

#[test]
fn every_way_of_saving_gives_the_same_output() {
    let pieces: Vec<_> = KOREAN.split("한글").map(str::as_bytes).collect();
    let cp949 = pieces.join(&b"\xC7\xD1\xB1\xDB"[..]);
    let (marked, crlf) = (format!("\u{FEFF}{KOREAN}"), KOREAN.replace('\n', "\r\n"));
    for bytes in [KOREAN.as_bytes(), marked.as_bytes(), crlf.as_bytes(), &cp949] {
        let scratch = Scratch::new();
        scratch.write("work.c", bytes);
        assert!(
            run(scratch.eos().args(["run", "work.c"])).succeeds().stdout.starts_with("한글\neos: ")
        );
        assert_eq!(scratch.names(), ["work.c"]);
    }
}

#[test]
fn utf16_is_refused_with_advice() {
    let scratch = Scratch::new();
    scratch.write("work.c", HELLO.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    run(scratch.eos().args(["run", "work.c"])).refuses("save it as UTF-8");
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
        run(scratch.eos().args(["run", "--", name])).succeeds().prints(&["hello\n"]);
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
    scratch.write("work.c", "#include <core/eos.h>\nvoid eos_user_main() { missing = 1; }\n");
    let output = run(scratch.eos().args(["run", "work.c"]));
    assert!(output.exits_with(2).stderr.contains("work.c:2:24: error"), "{output}");
    assert_eq!(output.stdout, "");
}

#[test]
fn what_is_missing_gets_one_line() {
    let scratch = Scratch::new();
    scratch.write("no_main.c", "int main(void) { return 0; }\n");
    scratch.write("own.c", "void helper(void); void eos_user_main() { helper(); }\n");
    scratch.write("root.c", "int sqrt(); void eos_user_main() { sqrt(2.0); }\n");
    run(scratch.eos().args(["run", "absent.c"])).refuses("cannot read absent.c");
    run(scratch.eos().args(["run", "absent"])).refuses("absent is no file and no example");
    run(scratch.eos().args(["run", "no_main.c"])).refuses("does not define eos_user_main");
    run(scratch.eos().args(["run", "own.c"])).refuses("uses helper, which it does not define");
    run(scratch.eos().args(["run", "root.c"])).refuses("sqrt, for which it must include <math.h>");
}

#[test]
fn what_is_left_out_is_refused_by_name() {
    let scratch = Scratch::new();
    let headers = ["fcntl", "signal", "stdio", "sys/wait", "unistd"];
    let source = headers.map(|header| format!("#include <{header}.h>\n")).concat()
        + r#"int pthread_cancel(), sem_open(), mq_send();
        void eos_user_main(void) {
            signal(SIGINT, SIG_IGN), pthread_cancel(), sem_open("a", O_CREAT, S_IRWXU), mq_send();
            fork() ? wait(NULL) : fclose(fopen("a", "r"));
        }"#;
    scratch.write("work.c", source);
    run(scratch.eos().args(["run", "work.c"])).refuses(
        "the program uses pthread_cancel, but eOS has no cancellation; \
         and fclose, fopen, but eOS has no files; \
         and mq_send, sem_open, but eOS has no named objects; \
         and fork, wait, but eOS has no processes; \
         and signal, but eOS has no signals",
    );
}
