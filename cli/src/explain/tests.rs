use std::collections::HashMap;
use std::process::Command;

use tempfile::TempDir;

use super::*;

const PROGRAM: &str = r#"
typedef struct { int count; void *waiters; } eos_semaphore_t;
typedef struct { int size; eos_semaphore_t putsem, getsem; } eos_mqueue_t;
typedef struct { int priority; eos_semaphore_t done; } eos_tcb_t;
typedef eos_semaphore_t fork_t;

eos_semaphore_t sem;
eos_mqueue_t mq2;
eos_tcb_t tasks[2];
extern volatile fork_t forks[];
volatile fork_t forks[5];
struct { int guests; struct { int plate; fork_t fork; } seats[2][4]; } table;
struct { int tag; union { char bytes[8]; eos_semaphore_t lock; }; } slot;
struct { int first, second; } pairs[2];
char stacks[3][64];
void *volatile seen;

__attribute__((noinline)) static void scale(int factor) { seen = (char *)seen + factor; }
void sender_task(void) { static eos_semaphore_t local[2]; seen = local; scale(3); }
__attribute__((always_inline)) static inline void touch(void) {
    __asm__ volatile("inlined: nop");
}
void dropped(void) { seen = 0; }
void _start(void) { touch(); sender_task(); }
"#;

/// Compiles the program in a folder whose name is awkward. Also returns its symbols' addresses, and
/// its source's path.
fn compile(flags: &[&str]) -> (Names, HashMap<String, u32>, PathBuf) {
    let root = TempDir::new().unwrap();
    let folder = root.path().canonicalize().unwrap().join("과제 1");
    let source = Path::new(OsStr::from_bytes(b"not \xff utf-8/main.c"));
    fs::create_dir_all(folder.join(source).parent().unwrap()).unwrap();
    fs::write(folder.join(source), PROGRAM).unwrap();
    let status = Command::new("gcc")
        .args("-m32 -g -ffreestanding -nostdlib -static -no-pie -fno-pie".split(' '))
        .args(flags)
        .arg(source)
        .current_dir(&folder)
        .status();
    assert!(status.unwrap().success());
    let bytes = fs::read(folder.join("a.out")).unwrap();
    let file = object::File::parse(&*bytes).unwrap();
    let symbols = file.symbols().map(|it| (it.name().unwrap().to_owned(), it.address() as u32));
    (Names::parse(&bytes).unwrap(), symbols.collect(), folder.join(source))
}

/// Checks the name of each address, given as a symbol and an offset.
fn assert_objects(flags: &[&str], cases: &[(&str, u32, &str)]) {
    for level in ["-O0", "-Os", "-O2"] {
        let (names, symbols, _) = compile(&[flags, &[level]].concat());
        for &(symbol, offset, expected) in cases {
            let address = symbols[symbol] + offset;
            assert_eq!(names.object(address).as_deref(), Some(expected), "{level}");
        }
    }
}

#[test]
fn kernel_objects_are_named_as_in_the_source() {
    assert_objects(
        &[],
        &[
            ("sem", 0, "sem"),
            ("forks", 0, "forks[0]"),
            ("forks", 16, "forks[2]"),
            ("table", 4 + 7 * 12 + 4, "table.seats[1][3].fork"),
            ("slot", 4, "slot.lock"),
            ("local.0", 8, "local[1]"),
        ],
    );
}

#[test]
fn only_a_queues_semaphores_are_named_inside_a_kernel_object() {
    assert_objects(
        &[],
        &[
            ("mq2", 0, "mq2"),
            ("mq2", 4, "mq2.putsem"),
            ("mq2", 12, "mq2.getsem"),
            ("tasks", 12 + 4, "tasks[1]"),
        ],
    );
}

#[test]
fn plain_data_gets_the_shortest_expression() {
    assert_objects(
        &[],
        &[
            ("stacks", 0, "stacks"),
            ("stacks", 128, "stacks[2]"),
            ("stacks", 130, "stacks[2][2]"),
            ("pairs", 12, "pairs[1].second"),
            ("pairs", 13, "pairs+13"),
        ],
    );
}

#[test]
fn symbols_stand_in_for_missing_debug_information() {
    let cases = [("mq2", 4, "mq2+4"), ("local.0", 0, "local")];
    assert_objects(&["-g0"], &cases);
    assert_objects(&["-gz"], &cases);
}

#[test]
fn functions_lose_the_suffixes_of_gcc() {
    let (names, symbols, _) = compile(&["-O2"]);
    for (symbol, expected) in [("sender_task", "sender_task"), ("scale.constprop.0", "scale")] {
        let address = symbols[symbol];
        assert_eq!(names.function(address + 1).unwrap(), expected);
    }
}

#[test]
fn rust_symbols_lose_their_hash_and_crate() {
    for (symbol, expected) in [
        ("_ZN3app11sender_task17h0123456789abcdefE.12", "sender_task"),
        ("_ZN3app4main28_$u7b$$u7b$closure$u7d$$u7d$17h0123456789abcdefE", "main::{{closure}}"),
        ("_RNCNvCs1_3app4main0", "main::{{closure}}"),
        (
            "_RNvYNCNvCs1_3app4main0INtNtNtCs2_4core3ops8function6FnOnceuE9call_once",
            "main::{{closure}}",
        ),
        ("_RNvYNvCs1_3app7produceNtNtCs2_3eos5entry5Entry5enter", "produce"),
        ("_RNvMCs1_3appNtB2_4Fork4take", "<Fork>::take"),
    ] {
        assert_eq!(source_name(symbol), expected);
    }
}

#[test]
fn a_source_line_is_the_innermost_and_keeps_the_bytes_of_its_path() {
    let line = 1 + PROGRAM.lines().position(|line| line.contains("inlined:")).unwrap() as u32;
    for level in ["-O0", "-O2"] {
        let (names, symbols, path) = compile(&[level]);
        let address = symbols["inlined"];
        assert_eq!(names.source_line(address), Some(SourceLine { path, line }));
        assert_eq!(names.function(address).unwrap(), "_start");
    }
}

#[test]
fn addresses_outside_the_program_have_no_names() {
    let (names, symbols, _) =
        compile(&["-ffunction-sections", "-fdata-sections", "-fuse-ld=lld", "-Wl,--gc-sections"]);
    assert!(!symbols.contains_key("dropped"));
    for address in [0, 4, symbols["seen"] + 4096, u32::MAX] {
        assert_eq!(names.object(address), None);
        assert_eq!(names.function(address), None);
        assert_eq!(names.source_line(address), None);
    }
}

#[test]
fn a_file_that_is_not_elf_is_named_in_the_error() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("main.c");
    fs::write(&path, PROGRAM).unwrap();
    let error = Names::load(&path).err().unwrap();
    assert!(error.to_string().contains("main.c"));
}
