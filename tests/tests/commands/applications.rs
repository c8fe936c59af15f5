//! Rust applications in folders of their own: a released one, and those of today's `eos new`.
//!
//! They lie at fixed places and share a `target`, so that Rust's library is not built anew each time.

use std::path::PathBuf;
use std::process::Command;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::{env, fs};

use eos_tests::{Output, eos, installed_eos, run, top};

use crate::scratch::{HELLO, Scratch, shell};

const NUMBERS: &[&str] = &["got 1 at tick 5\ngot 2 at tick 10\ngot 3 at tick 15\n"];

fn home() -> PathBuf {
    top().join("target/test-application")
}

/// The URL of a repository with the files of today, committed or not.
fn repository() -> &'static str {
    static URL: LazyLock<String> = LazyLock::new(|| {
        let kernel = home().join("kernel");
        _ = fs::remove_dir_all(&kernel);
        fs::create_dir_all(&kernel).unwrap();
        let script = r#"tar -c --exclude=./target --exclude=./.git . | tar -x -C "$0"
            cd "$0" && git init -q && git add .
            export GIT_AUTHOR_DATE="@0 +0000" GIT_COMMITTER_DATE="@0 +0000"
            git -c user.name=test -c user.email= -c commit.gpgsign=false commit -qm kernel"#;
        run(shell(top(), script).arg(&kernel)).succeeds();
        format!("file://{}", kernel.display())
    });
    &URL
}

/// One at a time, since they would only wait for each other's builds, and against their time limits.
struct Application {
    folder: PathBuf,
    _turn: MutexGuard<'static, ()>,
}

impl Application {
    fn empty(name: &str) -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let folder = home().join(name);
        _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder).unwrap();
        Self { folder, _turn }
    }

    /// Written by an installed `eos`, with its kernel.
    fn new() -> Self {
        let application = Self::empty("my app");
        run(installed_eos().arg("new").arg(&application.folder)).succeeds();
        application
    }

    /// The files in tests/released are as that release's `eos new` wrote them, and never change.
    fn released(name: &str) -> Self {
        let application = Self::empty("released");
        let files = top().join("tests/released").join(name).join(".");
        run(Command::new("cp").arg("-R").arg(files).arg(&application.folder)).succeeds();
        application
    }

    /// A script in its folder, with `eos` on the PATH.
    fn shell(&self, script: &str) -> Output {
        let eos = PathBuf::from(installed_eos().get_program());
        let path = env::var_os("PATH").unwrap();
        let path = [eos.parent().unwrap().to_owned()].into_iter().chain(env::split_paths(&path));
        let mut shell = shell(&self.folder, script);
        run(shared(shell.env("PATH", env::join_paths(path).unwrap()).env("RUSTC_BOOTSTRAP", "1")))
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.folder.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn replace(&self, name: &str, old: &str, new: &str) {
        let text = fs::read_to_string(self.folder.join(name)).unwrap();
        assert!(text.contains(old), "{name} has no {old}");
        self.write(name, &text.replace(old, new));
    }

    /// Replaces its program with this body of `main`.
    fn main(&self, body: &str) {
        let head = r#"#![cfg_attr(target_os = "none", no_std, no_main)]"#;
        self.write("src/main.rs", &format!("{head}\neos::main!(main);\nfn main() {{ {body} }}\n"));
    }
}

fn shared(command: &mut Command) -> &mut Command {
    command.env("CARGO_TARGET_DIR", home().join("target"))
}

/// `eos`, with none of the files that come with it.
fn alone(scratch: &Scratch) -> impl Fn() -> Command {
    run(Command::new("cp").arg(eos().get_program()).arg(scratch.path())).succeeds();
    || {
        let mut eos = Command::new(scratch.path().join("eos"));
        shared(&mut eos).current_dir(scratch.path());
        eos
    }
}

#[test]
fn the_application_of_the_second_release_runs_on_the_kernel_of_today() {
    let application = Application::released("d1ab918");
    application.replace("Cargo.toml", "file:///path/to/eos", repository());
    application.shell("eos build . && cargo run").succeeds().prints(NUMBERS);
}

#[test]
fn a_released_application_runs_on_the_kernel_of_today() {
    let application = Application::released("0.1.0");
    application.replace("Cargo.toml", "file:///path/to/eos", repository());
    application.shell("eos run .").succeeds().prints(NUMBERS);

    // Its own `.cargo` does not build `alloc`.
    application.main(
        r#"extern crate alloc;
        use alloc::alloc::{GlobalAlloc, Layout};
        struct Empty;
        unsafe impl GlobalAlloc for Empty {
            unsafe fn alloc(&self, _: Layout) -> *mut u8 { core::ptr::null_mut() }
            unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
        }
        #[global_allocator] static HEAP: Empty = Empty;
        eos::println!("{:?}", alloc::vec::Vec::<u8>::new());"#,
    );
    application.shell("eos run .").succeeds().prints(&["[]\n"]);
}

#[test]
fn each_cargo_command_works_in_a_new_application() {
    let application = Application::new();
    let target = home().join("target/i386-eos");
    let (program, page) =
        (target.join("debug/app-my-app"), target.join("doc/app_my_app/index.html"));
    for file in [&program, &page] {
        _ = fs::remove_file(file);
    }
    application.shell("cargo run").succeeds().prints(NUMBERS).prints(&["the sum is 6\n"]);
    application.shell("cargo run -- --ticks 7").succeeds().never_prints("got 2");
    application.shell("cargo add --offline bitflags").succeeds();
    application.replace("src/main.rs", "eos::main!", "use bitflags as _;\neos::main!");
    application.shell("cd src && cargo build").succeeds();
    run(installed_eos().arg("run").arg(program)).succeeds().prints(NUMBERS);
    application.shell("cargo check --all-targets").succeeds();
    application.shell("cargo clippy --all-targets -- --deny warnings").succeeds();
    application.shell("cargo doc --no-deps").succeeds();
    assert!(page.exists());
    let metadata =
        application.shell("cargo metadata --format-version=1 --filter-platform=i386-eos.json");
    metadata.succeeds().prints(&["test-installation/lib/eos/kernel/"]);
}

#[test]
fn a_new_application_has_a_heap_and_takes_the_usual_crates() {
    let application = Application::new();
    application.shell("cargo add --offline portable-atomic static_cell").succeeds();
    application.main(
        r#"extern crate alloc;
        use portable_atomic::{AtomicU64, Ordering::Relaxed};
        static CELL: static_cell::StaticCell<AtomicU64> = static_cell::StaticCell::new();
        let count = &*CELL.init(AtomicU64::new(1 << 40));
        let add = |step| eos::thread::spawn(move || count.fetch_add(step, Relaxed));
        let threads = alloc::vec![add(1), add(2)];
        eos::thread::spawn(move || {
            threads.into_iter().for_each(|thread| _ = thread.join());
            eos::println!("{}", alloc::format!("{:#x}", count.load(Relaxed)));
        });"#,
    );
    let on_a_486 = "cargo run -- --qemu-args='-cpu 486'";
    application.shell(on_a_486).succeeds().prints(&["0x10000000003\n"]);
}

#[test]
fn cargo_test_runs_each_kind_of_test_on_the_host() {
    let application = Application::new();
    application.write(
        "src/lib.rs",
        r#"#![cfg_attr(target_os = "none", no_std)]
        /// ```
        /// assert_eq!(app_my_app::double(4), 8);
        /// ```
        pub fn double(number: u32) -> u32 { eos::println!("twice {number}"); 2 * number }
        #[test] fn doubles() { assert_eq!(double(2), std::hint::black_box(4)); }"#,
    );
    application.write("tests/from-outside.rs", "#[test] fn outside() { app_my_app::double(1); }");
    application.replace("src/main.rs", "fn main() {", "#[test] fn in_main() {}\nfn main() {");
    let passes = ["doubles ... ok", "in_main ... ok", "outside ... ok", "(line 2) ... ok"];
    application.shell("cargo test").succeeds().prints(&passes);

    application.replace("src/lib.rs", "2 * number", "3 * number");
    application.shell("cargo test --lib doubles").exits_with(101).prints(&["twice 2\n", "left: 6"]);
    application.shell("cargo test --doc").exits_with(101).prints(&["left: 12"]);
    application.replace("src/lib.rs", "std::hint", "std::hunt");
    application.shell("cargo test --lib 2>&1").exits_with(101).prints(&["`hunt`"]);

    application.write("src/lib.rs", "#![no_std]");
    application.write("src/main.rs", "#![no_std]\n#![no_main]\neos::main!(|| ());");
    application.shell("cargo test --bins 2>&1").exits_with(101).prints(&["src/main.rs has to say"]);
}

#[test]
fn on_the_host_each_way_into_the_kernel_panics() {
    let application = Application::new();
    let calls = [
        "static IT: Mutex<u32> = Mutex::new(0); *IT.lock() += 1",
        "static IT: Queue<u32, 4> = Queue::new(WaitOrder::Fifo); IT.send(1)",
        "static IT: Queue<u32, 4> = Queue::new(WaitOrder::Fifo); IT.receive()",
        "static IT: Pool<u32, 4> = Pool::new(WaitOrder::Fifo); drop(IT.allocate(1))",
        "static IT: Semaphore = Semaphore::new(0, WaitOrder::Fifo); IT.release()",
        "static IT: Condition = Condition::new(WaitOrder::Fifo); IT.broadcast()",
        "static IT: Task<4096> = Task::new(); IT.spawn(Priority::new(1), || ())",
        "static IT: Task<4096> = Task::new(); IT.resume()",
        "static IT: Alarm = Alarm::new(); IT.set(1, || ())",
        "static IT: Counter = Counter::new(0); IT.trigger()",
        "interrupt::Line::new(1).enable()",
        "interrupt::free(|| ())",
        "with_scheduler_locked(|| ())",
        "on_failure(|| ())",
        "static IT: Task<4096> = Task::new(); IT.join()",
        "thread::spawn(|| ())",
        "thread::sleep(core::time::Duration::ZERO)",
        "Instant::now()",
        "interrupt::Line::new(1).set_handler(|| ())",
        "current_task()",
        "read_byte()",
        "yield_now()",
        "sleep(1)",
        "now()",
        "exit(0)",
        "reboot()",
    ];
    let tests = calls.iter().enumerate().map(|(number, call)| {
        let panics = r#"#[should_panic(expected = "does not run on the host")]"#;
        format!("#[test] {panics} fn call_{number}() {{ use eos::*; _ = {{ {call} }}; }}\n")
    });
    application.write("tests/calls.rs", &String::from_iter(tests));
    let passed = format!("{} passed", calls.len());
    application.shell("cargo test --test calls").succeeds().prints(&[&passed]);
}

#[test]
fn a_new_application_has_checks_on_and_takes_features() {
    let application = Application::new();
    application.replace("Cargo.toml", "[dependencies]", "[features]\nwrap = []\n[dependencies]");
    application.main(
        r#"let most = core::hint::black_box(u8::MAX);
        eos::println!("{}", most + u8::from(cfg!(feature = "wrap")));
        debug_assert!(most == 0, "checked");"#,
    );
    application.shell("cargo run").exits_with(1).prints(&["255\n", "checked", "| debug_assert!"]);
    application.shell("eos run . --features wrap").exits_with(1).prints(&["add with overflow"]);
}

#[test]
fn eos_runs_the_program_that_is_named_among_several() {
    let application = Application::new();
    let program = r#"#![no_std] #![no_main] eos::main!(|| eos::println!("from {}", file!()));"#;
    for file in ["src/main.rs", "src/bin/other/main.rs", "examples/shown.rs"] {
        application.write(file, program);
    }
    application.shell("eos run .").succeeds().prints(&["from src/main.rs"]);
    application.shell("eos run examples/shown.rs").succeeds().prints(&["from examples/shown.rs"]);
    application.replace("Cargo.toml", "[package]", "[package]\ndefault-run = 'other'");
    application.shell("eos run .").succeeds().prints(&["from src/bin/other/main.rs"]);
    application.write("src/part.rs", "");
    application.shell("eos run src/part.rs").refuses("part.rs is no program of its package");
}

#[test]
fn only_a_first_build_says_that_it_takes_long() {
    let application = Application::new();
    application.shell("eos build .").succeeds();
    // Slow, as on a busy machine, and with a warning that has to come through.
    application
        .write("build.rs", "fn main() { std::thread::sleep(std::time::Duration::from_secs(3)) }");
    application.main("let unused = 1;");
    let output = application.shell("eos build . 2>&1");
    output.succeeds().prints(&["unused variable"]).never_prints("eos: ").never_prints("Compiling");

    // From nothing, with a compiler that gives up as soon as it has work.
    let scratch = Scratch::new();
    let wrapper =
        scratch.script("wrapper", r#"case "$*" in *--out-dir*) exit 1 ;; esac; exec "$@""#);
    let mut eos = installed_eos();
    eos.arg("build").arg(&application.folder).env("CARGO_TARGET_DIR", scratch.path());
    let output = run(eos.env("RUSTC_WRAPPER", wrapper).env("CARGO_BUILD_JOBS", "16"));
    assert!(output.stderr.contains("the first time takes"), "{output}");
}

#[test]
fn an_application_from_git_runs_with_cargo_and_with_an_eos_that_is_alone() {
    let (application, scratch) = (Application::empty("my app"), Scratch::new());
    let eos = alone(&scratch);
    let output = run(eos().args(["new", "my app", "--git", repository()]).current_dir(home()));
    let first = application.shell("cargo add --offline bitflags && cargo run");
    assert!(!first.succeeds().prints(NUMBERS).stderr.contains("warning"), "{first}");
    application.shell("eos build . -o Cargo.lock").refuses("it would replace the input");

    application.replace("Cargo.toml", "0.1.0", "0.2.0");
    let printed = output.succeeds().stdout.lines().last().unwrap();
    run(shared(&mut shell(&home(), printed))).succeeds().prints(NUMBERS);
}

#[test]
fn an_eos_that_is_alone_says_what_it_lacks() {
    let scratch = Scratch::new();
    let eos = alone(&scratch);
    scratch.write("work.c", HELLO);
    for arguments in ["run work.c", "run", "run hang"] {
        run(eos().args(arguments.split(' '))).refuses("C headers and the examples; `make install`");
    }
}

#[test]
fn an_eos_that_is_alone_gives_an_application_the_kernel_that_it_was_built_from() {
    let scratch = Scratch::new();
    run(alone(&scratch)().args(["new", "app"])).succeeds();
    let manifest = fs::read_to_string(scratch.path().join("app/Cargo.toml")).unwrap();
    assert!(manifest.contains(&format!("path = {:?}", top().join("api"))), "{manifest}");
}

#[test]
fn new_never_overwrites_a_file() {
    let scratch = Scratch::new();
    let main = scratch.write("src/main.rs", "mine");
    run(scratch.eos().args(["new", "."])).refuses("src/main.rs exists");
    assert_eq!(fs::read_to_string(main).unwrap(), "mine");
    assert_eq!(scratch.names(), ["src"]);
}
