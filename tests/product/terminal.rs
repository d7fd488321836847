//! The REPL through a real pseudo-terminal.

use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use expectrl::session::OsSession;

use crate::{BINARY, Folder};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(180);

pub struct Terminal {
    session: OsSession,
    unread: Vec<u8>,
}

/// On a busy machine any command may last long enough to draw its spinner, which it then erases.
fn without_spinner(line: &str) -> &str {
    match line.rsplit_once("\r\u{1b}[2K") {
        Some((_, kept)) => kept,
        None => line,
    }
}

impl Terminal {
    /// `home` is also the working folder.
    pub fn open(home: &Path, arguments: &[&str], variables: &[(&str, &str)]) -> Terminal {
        let mut command = Command::new(BINARY);
        command
            .args(arguments)
            .current_dir(home)
            .env_clear()
            .env("HOME", home)
            .env("TERM", "xterm-256color")
            .envs(variables.iter().copied());
        Terminal::spawn(command)
    }

    pub fn spawn(command: Command) -> Terminal {
        Terminal {
            session: expectrl::Session::spawn(command).unwrap(),
            unread: vec![],
        }
    }

    pub fn resize(&mut self, columns: u16, rows: u16) {
        self.session
            .get_process_mut()
            .set_window_size(columns, rows)
            .unwrap();
    }

    pub fn send(&mut self, keys: &str) -> &mut Terminal {
        self.session.write_all(keys.as_bytes()).unwrap();
        self.session.flush().unwrap();
        self
    }

    /// All that is shown until `end` finds where to stop.
    #[track_caller]
    pub fn read(&mut self, end: impl Fn(&str) -> Option<usize>) -> String {
        let start = Instant::now();
        let mut buffer = [0; 1 << 16];
        loop {
            let text = self
                .unread
                .utf8_chunks()
                .next()
                .map_or("", |chunk| chunk.valid());
            if let Some(length) = end(text) {
                let shown = String::from_utf8(self.unread.drain(..length).collect()).unwrap();
                return shown.split_inclusive('\n').map(without_spinner).collect();
            }
            assert!(
                start.elapsed() < PATIENCE,
                "the terminal shows only: {text:?}"
            );
            match self.session.try_read(&mut buffer) {
                Ok(length) if length > 0 => self.unread.extend(&buffer[..length]),
                _ => std::thread::sleep(Duration::from_millis(2)),
            }
        }
    }

    #[track_caller]
    pub fn expect(&mut self, wanted: &str) -> String {
        self.read(|text| text.find(wanted).map(|at| at + wanted.len()))
    }

    /// Types a line, and waits for `answer` and for the editor to take keys again.
    #[track_caller]
    pub fn enter(&mut self, line: &str, answer: &str) -> String {
        self.send(line).send("\r").expect("\u{1b}[?2004l");
        let shown = self.expect("\u{1b}[?2004h") + &self.expect("> ");
        assert!(
            anstream::adapter::strip_str(&shown)
                .to_string()
                .contains(answer),
            "wanted `{answer}` in {shown:?}"
        );
        shown
    }
}

pub fn started(home: &Folder, variables: &[(&str, &str)]) -> Terminal {
    let mut terminal = Terminal::open(home.path(), &[], variables);
    terminal.expect("l2> ");
    terminal
}

#[test]
fn a_student_steps_reads_and_goes_back() {
    let home = Folder::new();
    let mut terminal = started(&home, &[]);
    assert!(
        terminal
            .enter(":step (1 + 2) * read ()", "l2 1> ")
            .contains("48;5;228")
    );
    terminal.enter("", "read> ");
    terminal.send("\u{3}").expect("Paused at step 1");
    terminal.expect("l2 1> ");
    terminal.enter("", "read> ");
    terminal.enter("five", "`five` is not an integer");
    terminal.enter("5", "by OP2, READ");
    terminal.enter(":back", "⟨3 * read (), {}, [5], []⟩");
    terminal.enter("", "l2 0> ");
    terminal.enter(":run", "- : int = 15");
}

#[test]
fn without_colour_carets_mark_the_redex() {
    let home = Folder::new();
    let shown = started(&home, &[("NO_COLOR", "1")])
        .enter(":step 1 * (2 + 3) + 4", "\r\n              ^^^^^\r\n");
    assert!(!shown.contains("[38;") && !shown.contains("[1m"));
}

#[test]
fn a_hint_keeps_its_code_on_one_line() {
    let home = Folder::new();
    let mut terminal = started(&home, &[]);
    terminal.enter("let x = new 3", "= @0");
    terminal.enter("x = 4", "holds,\r\n        `!x = 4`\r\n");
}

#[test]
fn entries_may_take_several_lines_or_be_pasted() {
    let home = Folder::new();
    let mut terminal = started(&home, &[]);
    terminal.enter("if true then 1", "..> ");
    terminal.enter("else 2", "- : int = 1");
    terminal.enter("1 +", "..> ");
    terminal.enter("", "expected an expression");
    terminal.enter("(1 +", "..> ");
    terminal.send("\u{3}").expect("l2> ");
    let pasted = crate::read("examples/factorial.l2").replace("in\n", "in\n\n");
    terminal.enter(
        &format!("\u{1b}[200~:input 5\n{pasted}:store\u{1b}[201~"),
        "- : int = 120\r\n@n = @0",
    );
    // Without bracketed paste, the lines come as type-ahead.
    terminal
        .send("let x = 20 in\rprint x;\rx + 22\r")
        .expect("= 42");
}

#[test]
fn tab_completes_and_typing_is_highlighted() {
    let home = Folder::new();
    home.write("lesson.l2", "6 * 7");
    let mut terminal = started(&home, &[]);
    terminal.send("let").expect("\u{1b}[1mlet");
    terminal.enter(" número = 3", "número : int = 3");
    terminal.enter("nú\t + 1", "= 4");
    terminal.enter(":loa\tles\t", "⟨6 * 7,");
    terminal.enter(":why e-wh\t", "E-WHILE does not apply");
}

#[test]
fn ctrl_c_pauses_or_cancels_and_never_ends_the_session() {
    let home = Folder::new();
    let mut terminal = started(&home, &[]);
    terminal.enter(":set limit none", "none");
    for (entry, sign, answer) in [
        ("print 77; while true do ()", "77\r\n", "Paused at step"),
        (":trace", "E-WHILE", "Paused at step"),
        (":check", "determinism", "interrupted"),
    ] {
        terminal.send(entry).send("\r").expect("\u{1b}[?2004l");
        terminal.expect(sign);
        terminal.send("\u{3}").expect(answer);
        terminal.expect("> ");
    }
    terminal.enter(":back", "while true do ()");
    terminal.enter(":quiz 1 + 2", "quiz> ");
    terminal.send("\u{3}").expect("Score: 0");
    terminal.expect("> ");
    terminal.enter(":config", "while true do ()");
}

#[test]
fn a_long_configuration_is_broken_and_a_huge_one_elided() {
    let home = Folder::new();
    home.write(
        "huge.l2",
        format!(
            "let a = array(5000, 0) in a[4000] := 5 * 5{}",
            " + 1".repeat(5000)
        ),
    );
    let mut terminal = started(&home, &[("NO_COLOR", "1")]);
    terminal.enter(":load huge.l2", "…");
    let shown = terminal.enter(":step 2", "5 * 5");
    assert!(
        shown.lines().count() < 40
            && shown.lines().all(|line| anstream::adapter::strip_str(line)
                .to_string()
                .chars()
                .count()
                <= 80),
        "{shown}"
    );
}

#[test]
fn two_sessions_share_a_history_and_none_is_needed() {
    let home = Folder::new();
    let mut one = started(&home, &[]);
    let mut other = started(&home, &[]);
    one.enter("100 + 1", "= 101");
    other.enter("200 + 2", "= 202");
    let mut later = started(&home, &[]);
    later.enter("\u{1b}[A\u{1b}[A", "= 101");
    home.write("file", "");
    let blocked = home.path().join("file");
    started(&home, &[("HOME", blocked.to_str().unwrap())]).enter("1 + 1", "= 2");
}

#[cfg(target_os = "linux")]
#[test]
fn a_history_of_format_1_still_loads() {
    let home = Folder::new();
    std::fs::create_dir_all(home.path().join(".local/share/smallstep")).unwrap();
    home.write(
        ".local/share/smallstep/history",
        crate::read("tests/formats/1.history"),
    );
    started(&home, &[]).enter("\u{1b}[A", "= 42");
}

#[test]
fn a_failed_reload_keeps_the_old_language() {
    let home = Folder::new();
    home.write("mine.rules", "language mine extends l1\nremove OP+")
        .write("p.l1", "1 + !l");
    let mut terminal = started(&home, &[]);
    terminal.enter(":lang mine.rules", "mine> ");
    terminal.enter(":store l = 4", "↦ 4");
    terminal.enter(":load p.l1", "mine 0> ");
    home.write("mine.rules", "language mine extends l1\nremove OP9");
    terminal.enter(":reload", "mine stays as it was");
    terminal.enter(":run", "no rule applies to `1 + 4`");
    home.write(
        "mine.rules",
        "language mine extends l1\nsyntax\n  e ::= ... | twice e",
    )
    .write("p.l1", "2 + !l");
    terminal.enter(":reload", "⟨2 + !l, {l ↦ 4}⟩");
    terminal.enter(":run", "= 6");
}

#[test]
fn a_reload_names_the_bindings_that_it_cannot_keep() {
    let home = Folder::new();
    home.write(
        "mine.rules",
        "language mine extends l2\nsyntax\n  e ::= ... | box(e)\n  v ::= ... | box(v)",
    );
    let mut terminal = started(&home, &[]);
    terminal.enter(":lang mine.rules", "mine> ");
    terminal.enter(":set types off", "off");
    terminal.enter("let b = box(1)", "b = box(1)");
    terminal.enter("let c = new b", "@0");
    terminal.enter("let n = new 42", "@1");
    home.write("mine.rules", "language mine extends l2");
    terminal.enter(":reload", "Dropped `@0`, `b` and `c`,");
    terminal.enter("!n + 1", "43");
}

#[test]
fn ctrl_c_stops_the_writing_of_a_huge_term_and_leaves_no_file() {
    let home = Folder::new();
    let rules = format!("{}/tests/rules/pairs.rules", crate::ROOT);
    let huge = format!("{}1{}", "twice (".repeat(60), ")".repeat(60));
    home.write(
        "script",
        format!(":config let v = {huge} in v = v\n:run\n:export out.txt\n"),
    );
    let mut terminal = started(&home, &[]);
    terminal.enter(&format!(":lang {rules}"), "pairs> ");
    terminal.send(":load script\r").expect("steps");
    terminal.send("\u{3}").expect("interrupted");
    terminal.expect("> ");
    terminal.enter(":goto 0", "(twice (twice");
    assert!(!home.path().join("out.txt").exists());
}

#[test]
fn ctrl_c_stops_slow_steps_and_the_script_that_takes_them() {
    let home = Folder::new();
    let rules = format!("{}/examples/parallel.rules", crate::ROOT);
    let program = format!("Skip || x := 1{}", " + 1".repeat(90_000));
    home.write(
        "script",
        format!(":lang {rules}\n:config {program}\n:goto 80000\n:reset\n"),
    );
    let mut terminal = started(&home, &[("NO_COLOR", "1")]);
    terminal.send(":load script\r").expect("1 + 1");
    // Time for the steps to begin; the test holds whenever the key arrives.
    std::thread::sleep(Duration::from_millis(500));
    terminal.send("\u{3}").expect("interrupted");
    terminal.expect("> ");
    terminal.enter(":config", "⟨");
}

#[test]
fn tab_completes_a_path_as_the_command_reads_it() {
    let home = Folder::new();
    std::fs::create_dir(home.path().join("Semântica 2026")).unwrap();
    home.write("aula 1.l2", "6 * 7")
        .write("Semântica 2026/a (b).l2", "5 * 7");
    let mut terminal = started(&home, &[]);
    terminal.enter(":load aula\t", "⟨6 * 7,");
    terminal.enter(":load Sem\t\t", "⟨5 * 7,");
    terminal.enter(":load \"aula \t", "⟨6 * 7,");
    terminal.enter(":load Semântica\\ 2026/a\\ \\(b\\).l2", "⟨5 * 7,");
}

#[test]
fn ctrl_c_works_at_the_prompt_of_a_dumb_terminal() {
    let home = Folder::new();
    let mut terminal = started(&home, &[("TERM", "dumb")]);
    terminal.send("(1 +\n").expect("..> ");
    terminal.send("\u{3}").expect("l2> ");
    terminal.send("1 + read ()\n").expect("read> ");
    terminal.send("\u{3}").expect("Paused at step 0");
    terminal.send(":quiz 1 + 2\n").expect("quiz> ");
    terminal.send("\u{3}").expect("Score: 0");
}

#[test]
fn no_escape_is_sent_that_was_not_asked_for() {
    let home = Folder::new();
    let mut piped = Command::new("sh");
    piped
        .args(["-c", "\"$0\" | tee log; echo over", BINARY])
        .current_dir(home.path());
    piped.env("HOME", home.path()).env("TERM", "xterm-256color");
    let mut terminal = Terminal::spawn(piped);
    terminal.expect("l2> ");
    terminal.send("6 * 7\n:quit\n").expect("over");
    assert_eq!(
        home.read("log").split_once('\n').unwrap().1,
        "l2> - : int = 42\nl2> "
    );

    let help = |arguments: &[&str]| Terminal::open(home.path(), arguments, &[]).expect("Example:");
    assert!(help(&["--help"]).contains('\u{1b}'));
    assert!(!help(&["--color", "never", "--help"]).contains('\u{1b}'));
    assert!(!help(&["--help", "--color=never"]).contains('\u{1b}'));

    for (name, redex) in [("vt100", "^^^^^"), ("xterm", "\u{1b}[30;43;4m")] {
        let mut terminal = started(&home, &[("TERM", name)]);
        let shown = terminal.enter(":step 1 + 2", "by OP+") + &terminal.enter("1 + true", "Error");
        assert!(
            shown.contains(redex) && !shown.contains("8;5;"),
            "{shown:?}"
        );
    }
}
