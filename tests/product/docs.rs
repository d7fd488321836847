//! Runs every transcript of the docs. With `UPDATE_DOCS=1`, writes what the program now says into them.
//!
//! A `console` block holds `$` commands and REPL entries. `$ smallstep` with no command opens a REPL in a
//! terminal of 80 columns, which lasts until the next one opens. `<!-- file: NAME -->` and
//! `<!-- append: NAME -->` put the next block in that file. The student's guide is run in Portuguese.

use std::path::Path;
use std::process::Command;

use crate::terminal::Terminal;
use crate::{BINARY, Folder, ROOT, files_in, finish, read};

/// The length of the prompt that the line begins with.
fn prompt_length(line: &str) -> Option<usize> {
    let (prompt, _) = line
        .split_once('>')
        .filter(|(_, rest)| rest.is_empty() || rest.starts_with(' '))?;
    let (name, step) = prompt.split_once(' ').unwrap_or((prompt, "0"));
    let is_name = name.starts_with(|c: char| c.is_ascii_lowercase() || c == '.')
        && name
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "-.".contains(c));
    (is_name && step.parse::<u64>().is_ok()).then_some(prompt.len() + 1)
}

struct Reader {
    folder: Folder,
    locale: &'static str,
    /// The REPL, and the prompt that it shows.
    repl: Option<(Terminal, String)>,
}

impl Reader {
    /// What the REPL shows up to its next prompt.
    fn answer(&mut self) -> String {
        let (terminal, prompt) = self
            .repl
            .as_mut()
            .expect("a transcript opens the REPL with `$ smallstep`");
        let last_line = |text: &str| text.rfind('\n').map_or(0, |at| at + 1);
        let shown = terminal.read(|text| {
            prompt_length(&text[last_line(text)..])
                .filter(|length| last_line(text) + length + 1 == text.len())
                .map(|_| text.len())
        });
        *prompt = shown[last_line(&shown)..].to_owned();
        shown[..last_line(&shown)].replace('\r', "")
    }

    fn command(&mut self, command: &str) -> String {
        let words: Vec<&str> = command.split(' ').collect();
        if words[0] == "smallstep"
            && words
                .get(1)
                .is_none_or(|word| word.starts_with("--") || word.contains('.'))
        {
            self.repl = Some((
                Terminal::open(
                    self.folder.path(),
                    &words[1..],
                    &[("TERM", "dumb"), ("SMALLSTEP_LOCALE", self.locale)],
                ),
                String::new(),
            ));
            return self.answer();
        }
        let path = format!(
            "{}:{}",
            Path::new(BINARY).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        finish(
            Command::new("sh")
                .args(["-c", &format!("exec 2>&1; {command}")])
                .env("PATH", path)
                .env("SMALLSTEP_LOCALE", self.locale)
                .current_dir(self.folder.path()),
            b"",
        )
        .out
    }

    fn transcript(&mut self, block: &str) -> String {
        let mut actual = String::new();
        for line in block.lines() {
            if let Some(command) = line.strip_prefix("$ ") {
                actual += &format!("{line}\n{}", self.command(command));
            } else if let Some((length, (terminal, prompt))) =
                prompt_length(line).zip(self.repl.as_mut())
            {
                let entry = line.get(length + 1..).unwrap_or("");
                terminal.send(&format!("{entry}\n"));
                actual += format!("{prompt}{entry}").trim_end();
                actual += &format!("\n{}", self.answer());
            }
        }
        format!("{}\n", actual.trim_end())
    }
}

fn current(page: &str) -> String {
    let mut reader = Reader {
        folder: Folder::new(),
        locale: if page.starts_with("# Guia") {
            "pt-BR"
        } else {
            "en"
        },
        repl: None,
    };
    std::os::unix::fs::symlink(
        Path::new(ROOT).join("examples"),
        reader.folder.path().join("examples"),
    )
    .unwrap();
    let mut pieces: Vec<String> = page.split("```").map(str::to_owned).collect();
    for index in (1..pieces.len()).step_by(2) {
        let (kind, block) = pieces[index].split_once('\n').unwrap();
        let marker = pieces[index - 1]
            .trim_end()
            .strip_suffix(" -->")
            .and_then(|text| text.rsplit_once("<!-- ")?.1.split_once(": "));
        match (marker, kind) {
            (Some(("file", name)), _) => _ = reader.folder.write(name, block),
            (Some(("append", name)), _) => {
                _ = reader
                    .folder
                    .write(name, format!("{}\n{block}", reader.folder.read(name)))
            }
            (_, "console") => pieces[index] = format!("console\n{}", reader.transcript(block)),
            _ => {}
        }
    }
    pieces.join("```")
}

fn pages() -> Vec<String> {
    let all = files_in("docs")
        .into_iter()
        .chain(files_in("docs/languages"))
        .chain(["README.md".to_owned()]);
    all.filter(|path| path.ends_with(".md")).collect()
}

#[test]
fn every_transcript_is_what_the_program_says() {
    for path in pages() {
        let page = read(&path);
        let now = current(&read(&path));
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(Path::new(ROOT).join(&path), &now).unwrap();
        } else {
            let differing = page.lines().zip(now.lines()).find(|(old, new)| old != new);
            assert!(
                page == now,
                "{path} is out of date at {differing:?}; UPDATE_DOCS=1 rewrites it"
            );
        }
    }
}

#[test]
fn every_link_leads_somewhere() {
    let mut count = 0;
    for path in pages() {
        for target in read(&path)
            .split("```")
            .step_by(2)
            .flat_map(|prose| prose.split("](").skip(1))
            .filter_map(|rest| rest.split([')', '#']).next())
        {
            assert!(
                Path::new(ROOT).join(&path).with_file_name(target).exists(),
                "{path} links to {target}"
            );
            count += 1;
        }
    }
    assert!(count > 20);
}
