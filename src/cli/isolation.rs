//! Opens a student's document, or tests a student's rule file, in a process of its own.
//!
//! A release build aborts on a panic, and the crates that read documents do panic on some files. They may also loop,
//! or unpack without end. So the program starts itself again for each document, gives it the bytes, and takes its
//! text back as JSON. Whatever goes wrong there costs only that file. A rule file goes the same way, since its rules
//! may search for a long time.

use std::io::{Read, Write};
use std::process::{Command, ExitCode, Stdio};
use std::time::Duration;

use serde::de::DeserializeOwned;
use wait_timeout::ChildExt;

use crate::exercises::handin::{self, Container, Obstacle, OpenedFile};
use crate::exercises::rule_checks::{RuleFindings, RuleTest};

/// When this is set, the program only opens the document on its standard input. The value is the document's name.
const OPEN_DOCUMENT: &str = "SMALLSTEP_OPEN_DOCUMENT";
/// When this is set, it only runs the test of a rule file that is on its standard input.
const TEST_RULES: &str = "SMALLSTEP_TEST_RULES";
const TIME_TO_OPEN: Duration = Duration::from_secs(20);
const TIME_TO_TEST: Duration = Duration::from_secs(60);
const MOST_MEMORY: usize = 1 << 30;

/// A file's name, and its text or else the index of its obstacle.
type Reported = (String, Option<String>, Option<usize>);

pub fn open(name: &str, bytes: &[u8]) -> Vec<OpenedFile> {
    if matches!(
        Container::of(name, bytes),
        Container::Plain | Container::Photo | Container::Other
    ) {
        return handin::open(name, bytes);
    }
    let stopped = || {
        vec![OpenedFile {
            name: name.to_owned(),
            text: Err(Obstacle::Stopped),
        }]
    };
    let file = |(name, text, obstacle): Reported| {
        let obstacle = obstacle.and_then(|index| Obstacle::ALL.get(index).copied());
        OpenedFile {
            name,
            text: text.ok_or(obstacle.unwrap_or(Obstacle::Stopped)),
        }
    };
    let files: Option<Vec<Reported>> = in_child(
        (OPEN_DOCUMENT, &name.replace('\0', " ")),
        bytes,
        TIME_TO_OPEN,
    );
    files.map_or_else(stopped, |files| files.into_iter().map(file).collect())
}

/// `None` if the test had to be stopped.
pub fn examine(test: &RuleTest) -> Option<RuleFindings> {
    in_child(
        (TEST_RULES, "1"),
        &serde_json::to_vec(test).ok()?,
        TIME_TO_TEST,
    )
}

/// Starts the program with a variable set, and reads what it answers to these bytes.
fn in_child<T: DeserializeOwned>(
    (variable, value): (&str, &str),
    bytes: &[u8],
    time: Duration,
) -> Option<T> {
    let mut child = Command::new(std::env::current_exe().ok()?)
        .env(variable, value)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .ok()?;
    let (mut input, mut output) = (child.stdin.take()?, child.stdout.take()?);
    // Pipes hold little, so they are filled and drained while the child is waited for.
    let report = std::thread::scope(|scope| {
        scope.spawn(move || input.write_all(bytes));
        let reader = scope.spawn(move || {
            let mut report = Vec::new();
            output.read_to_end(&mut report).map(|_| report)
        });
        if !matches!(child.wait_timeout(time), Ok(Some(_))) {
            let _ = child.kill();
            let _ = child.wait();
        }
        reader.join()
    });
    serde_json::from_slice(&report.ok()?.ok()?).ok()
}

fn reported(file: OpenedFile) -> Reported {
    let obstacle = file
        .text
        .as_ref()
        .err()
        .and_then(|own| Obstacle::ALL.iter().position(|other| other == own));
    (file.name, file.text.ok(), obstacle)
}

/// Does the child's work, if this process is the child.
pub fn serve() -> Option<ExitCode> {
    let document = std::env::var(OPEN_DOCUMENT).ok();
    if document.is_none() && std::env::var_os(TEST_RULES).is_none() {
        return None;
    }
    std::thread::spawn(|| {
        while memory_stats::memory_stats().is_none_or(|used| used.physical_mem < MOST_MEMORY) {
            std::thread::sleep(Duration::from_millis(50));
        }
        std::process::exit(1);
    });
    let mut bytes = Vec::new();
    let done = std::io::stdin().read_to_end(&mut bytes).and_then(|_| {
        let answer = match document {
            Some(name) => {
                let files = handin::open(&name, &bytes).into_iter().map(reported);
                serde_json::to_vec(&files.collect::<Vec<_>>())?
            }
            None => serde_json::to_vec(&serde_json::from_slice::<RuleTest>(&bytes)?.run())?,
        };
        std::io::stdout().write_all(&answer)?;
        std::io::stdout().flush()
    });
    Some(if done.is_ok() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}
