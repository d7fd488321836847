//! Opens a student's document in a process of its own.
//!
//! A release build aborts on a panic, and the crates that read documents do panic on some files. They may also loop,
//! or unpack without end. So the program starts itself again for each document, gives it the bytes, and takes its
//! text back as JSON. Whatever goes wrong there costs only that file.

use std::io::{Read, Write};
use std::process::{Command, ExitCode, Stdio};
use std::time::Duration;

use wait_timeout::ChildExt;

use crate::exercises::handin::{self, Container, Obstacle, OpenedFile};

/// When this is set, the program only opens the document on its standard input. The value is the document's name.
const VARIABLE: &str = "SMALLSTEP_OPEN_DOCUMENT";
const MOST_TIME: Duration = Duration::from_secs(20);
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
    in_child(name, bytes).unwrap_or_else(stopped)
}

fn in_child(name: &str, bytes: &[u8]) -> Option<Vec<OpenedFile>> {
    let mut child = Command::new(std::env::current_exe().ok()?)
        .env(VARIABLE, name.replace('\0', " "))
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
        if !matches!(child.wait_timeout(MOST_TIME), Ok(Some(_))) {
            let _ = child.kill();
            let _ = child.wait();
        }
        reader.join()
    });
    let files: Vec<Reported> = serde_json::from_slice(&report.ok()?.ok()?).ok()?;
    let file = |(name, text, obstacle): Reported| {
        let obstacle = obstacle.and_then(|index| Obstacle::ALL.get(index).copied());
        OpenedFile {
            name,
            text: text.ok_or(obstacle.unwrap_or(Obstacle::Stopped)),
        }
    };
    Some(files.into_iter().map(file).collect())
}

/// Does the child's work, if this process is the child.
pub fn serve() -> Option<ExitCode> {
    let name = std::env::var(VARIABLE).ok()?;
    std::thread::spawn(|| {
        while memory_stats::memory_stats().is_none_or(|used| used.physical_mem < MOST_MEMORY) {
            std::thread::sleep(Duration::from_millis(50));
        }
        std::process::exit(1);
    });
    let mut bytes = Vec::new();
    let report = |file: OpenedFile| -> Reported {
        let obstacle = file
            .text
            .as_ref()
            .err()
            .and_then(|own| Obstacle::ALL.iter().position(|other| other == own));
        (file.name, file.text.ok(), obstacle)
    };
    let done = std::io::stdin().read_to_end(&mut bytes).and_then(|_| {
        let files: Vec<Reported> = handin::open(&name, &bytes)
            .into_iter()
            .map(report)
            .collect();
        std::io::stdout().write_all(&serde_json::to_vec(&files)?)?;
        std::io::stdout().flush()
    });
    Some(if done.is_ok() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}
