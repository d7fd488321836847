//! The mistakes in `tests/mistakes`, with what each is told in English and in Portuguese.

use smallstep::{Language, Session};

use crate::{Folder, read, run};

fn at_the_prompt(locale: &str) -> String {
    let mut told = String::new();
    for block in read("tests/mistakes/programs.txt").split("\n== ").skip(1) {
        let mut lines = block.lines();
        let name = lines.next().unwrap();
        let language = Language::load(name).unwrap();
        for entry in lines.filter(|line| !line.is_empty()) {
            let mut session = Session::new(&language);
            session.enter(&format!(":set locale {locale}"));
            let answers = session.enter(&entry.replace('⏎', "\n")).text;
            told += &format!("{name}> {entry}\n{answers}\n");
        }
    }
    told
}

fn in_rule_files(locale: &str) -> String {
    let mut told = String::new();
    for block in read("tests/mistakes/rules.txt").split("\n==").skip(1) {
        let (program, rules) = block.split_once('\n').unwrap();
        let program = if program.is_empty() {
            "0"
        } else {
            program.trim()
        };
        let output = Folder::new().write("mine.rules", rules).run(&[
            "run",
            "--locale",
            locale,
            "--lang",
            "mine.rules",
            "-e",
            program,
        ]);
        assert_ne!(output.code, 0, "{rules}");
        told += &format!("{}\n", output.err);
    }
    told
}

fn on_the_command_line(locale: &str) -> String {
    let lines = [
        "rnu a.l2",
        "run",
        "run a.l2 b.l2",
        "run -e 1 --lnag l1",
        "run -e 1 --format pdf",
        "run -e 1 --max-steps many",
        "run -e 1 --lang",
        "run a.l2 -e 1",
        "exercise --count 0",
        "run -e 1 --ascii --ascii",
    ];
    let told = |line: &str| {
        let output = run(&["--locale", locale]
            .into_iter()
            .chain(line.split(' '))
            .collect::<Vec<_>>());
        assert_eq!(output.code, 2, "{line}");
        format!("$ smallstep {line}\n{}\n", output.err)
    };
    lines.map(told).concat()
}

#[test]
fn programs_in_english() {
    snapshot!(at_the_prompt("en"));
}

#[test]
fn programs_in_portuguese() {
    let told = at_the_prompt("pt-BR");
    crate::portuguese::assert_no_english(&told);
    snapshot!(told);
}

#[test]
fn rule_files_and_flags_in_english() {
    snapshot!(in_rule_files("en") + &on_the_command_line("en"));
}

#[test]
fn rule_files_and_flags_in_portuguese() {
    let told = in_rule_files("pt-BR") + &on_the_command_line("pt-BR");
    crate::portuguese::assert_no_english(&told);
    snapshot!(told);
}

#[test]
fn a_store_before_its_program_is_moved_after_it() {
    run(&["run", "--lang", "l1", "-e", "{k -> 4}\n!k + 1"]).says(1, "`⟨!k + 1, {k -> 4}⟩`");
}
