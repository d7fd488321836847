//! Tests of the product as its users meet it: the binary, a terminal, and the public API.

#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

/// A snapshot that holds only its text. `INSTA_UPDATE=always` rewrites them.
macro_rules! snapshot {
    ($text:expr) => {
        insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!($text) })
    };
}

mod advice;
mod against;
mod cases;
mod checking;
mod claims;
mod command_line;
mod diagnostics;
#[cfg(unix)]
mod docs;
mod exports;
mod faults;
mod files;
mod functional;
mod grading;
mod handins;
mod judgments;
#[cfg(unix)]
mod limits;
mod marking;
mod mistakes;
#[path = "../../benches/mutants/mod.rs"]
mod mutants;
mod names;
mod notations;
mod portuguese;
#[cfg(unix)]
mod projector;
mod proofs;
mod regressions;
mod rule_files;
mod session;
mod sheets;
mod stops;
#[cfg(unix)]
mod terminal;
mod textbook;
mod theorems;
mod windows;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_smallstep");
const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const LANGUAGES: [&str; 7] = ["l2", "l2-core", "l1", "imp", "l0", "ssm", "ssm2"];

#[derive(Debug, PartialEq)]
struct Output {
    code: i32,
    out: String,
    err: String,
}

impl Output {
    fn json(&self) -> Vec<Value> {
        self.out
            .lines()
            .map(|line| serde_json::from_str(line).unwrap_or_else(|_| panic!("no JSON: {self:?}")))
            .collect()
    }

    fn last_json(&self) -> Value {
        self.json()
            .pop()
            .unwrap_or_else(|| panic!("no output: {self:?}"))
    }

    /// It succeeded, and wrote this one line and nothing else.
    #[track_caller]
    fn gives(&self, value: &str) {
        assert_eq!(
            (self.code, self.out.strip_suffix('\n'), self.err.as_str()),
            (0, Some(value), "")
        );
    }

    #[track_caller]
    fn says(&self, code: i32, text: &str) {
        let shown: String = format!("{}{}", self.out, self.err);
        assert!(
            self.code == code && shown.contains(text),
            "wanted exit {code} and `{text}`, got exit {}:\n{}",
            self.code,
            &shown[..shown.floor_char_boundary(3000)]
        );
    }
}

fn finish(command: &mut Command, input: &[u8]) -> Output {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The program may well end before it has read everything.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Output {
        code: output.status.code().unwrap_or(-1),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

/// The Windows build, if that is the program under test.
fn windows_program() -> Option<std::ffi::OsString> {
    std::env::var_os("SMALLSTEP_WINDOWS_PROGRAM")
}

fn program() -> Command {
    let Some(path) = windows_program() else {
        return Command::new(BINARY);
    };
    let mut wine = Command::new("wine");
    wine.arg(path);
    wine
}

fn run_in(folder: &Path, arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    finish(
        program()
            .args(arguments)
            .current_dir(folder)
            .env_remove("CLICOLOR_FORCE")
            .env_remove("SMALLSTEP_LOCALE"),
        input.as_ref(),
    )
}

fn run(arguments: &[&str]) -> Output {
    run_in(Path::new(ROOT), arguments, "")
}

/// The REPL over a script.
fn repl(script: &str) -> Output {
    run_in(Path::new(ROOT), &[], script)
}

/// A folder of a test's own.
struct Folder(TempDir);

impl Folder {
    fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Folder {
        std::fs::create_dir_all(self.path().join(name).parent().unwrap()).unwrap();
        std::fs::write(self.path().join(name), contents).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    fn run(&self, arguments: &[&str]) -> Output {
        run_in(self.path(), arguments, "")
    }

    fn repl(&self, script: &str) -> Output {
        run_in(self.path(), &[], script)
    }
}

fn read(path: &str) -> String {
    std::fs::read_to_string(Path::new(ROOT).join(path)).unwrap()
}

fn files_in(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(Path::new(ROOT).join(folder))
        .unwrap()
        .map(|entry| entry.unwrap());
    let mut names: Vec<String> = entries
        .filter(|entry| entry.path().is_file())
        .map(|entry| format!("{folder}/{}", entry.file_name().display()))
        .collect();
    names.sort();
    names
}
