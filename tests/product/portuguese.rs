//! Choosing the locale, and what a Portuguese screen shows.

use std::process::Command;

use crate::{BINARY, Folder, finish, repl, run};

/// Common English words that are no Portuguese word, and no keyword of a built-in language.
const ENGLISH: [&str; 24] = [
    "the", "is", "are", "this", "that", "has", "have", "there", "here", "it", "its", "by", "from",
    "an", "was", "which", "where", "needs", "error", "rule", "after", "cannot", "expected", "line",
];

/// Code between backticks, and source lines, may be in any language.
#[track_caller]
pub fn assert_no_english(text: &str) {
    for line in text
        .lines()
        .filter(|line| !line.contains(" │ ") || line.contains('╰'))
    {
        let prose: String = line.split('`').step_by(2).collect();
        let mut words = prose
            .split([' ', ',', '.', ';', ':', '<', '>'])
            .map(str::to_lowercase);
        assert!(
            line.contains("> ")
                || line.contains("::=")
                || words.all(|word| !ENGLISH.contains(&word.as_str())),
            "English in: {line}"
        );
    }
}

#[test]
#[should_panic(expected = "English in")]
fn an_english_sentence_is_noticed() {
    assert_no_english(&repl("1 +").err);
}

#[test]
fn the_flag_comes_before_the_variable_and_a_pipe_ignores_the_system() {
    let heading = |variables: &[(&str, &str)], flags: &[&str]| {
        let output = finish(
            Command::new(BINARY)
                .args(["run", "-e", "1 +"])
                .args(flags)
                .envs(variables.iter().copied()),
            b"",
        );
        output.err.split(':').next().unwrap().to_owned()
    };
    assert_eq!(heading(&[("LC_ALL", "pt_BR.UTF-8")], &[]), "Error");
    assert_eq!(heading(&[("SMALLSTEP_LOCALE", "pt-BR")], &[]), "Erro");
    assert_eq!(
        heading(&[("SMALLSTEP_LOCALE", "pt-BR")], &["--locale=en"]),
        "Error"
    );
}

#[cfg(unix)]
#[test]
fn a_terminal_follows_the_system() {
    let variables = [
        ("TERM", "dumb"),
        ("LANGUAGE", "pt_BR"),
        ("SMALLSTEP_LOCALE", ""),
    ];
    let mut terminal = crate::terminal::Terminal::open(Folder::new().path(), &[], &variables);
    assert!(
        terminal
            .read(|text| text.find("l2> "))
            .contains("Digite um programa")
    );
}

#[test]
fn json_keeps_its_names_and_its_codes() {
    let line = run(&[
        "run", "-e", "1 + true", "--format", "json", "--locale", "pt-BR",
    ])
    .last_json();
    assert_eq!(
        (&line["status"], &line["kind"]),
        (&"refused".into(), &"type".into())
    );
}

#[test]
fn a_session() {
    let script = ":set locale pt-BR\n:ajuda\n:ajuda check\n:lang\n:syntax\nlet r = new 1\n:step r := !r + 1\n:why\n:why OP2\n:run\n:store\n\
        :graph 1 + 2\n:quiz 1 + 2 * 3\n?\nOP+\nOP2, OP*\n7\n:lang l0\n:check progress\n:set types off\nsucc true\n:lang fun\n\
        :derive fn f => f 1\nhd nil\n:sair\n1";
    let output = repl(script);
    assert_no_english(&output.out);
    assert_no_english(&output.err);
    snapshot!(output.out + &output.err);
}

#[test]
fn help_sheets_and_pages() {
    let written = |arguments: &[&str]| run(&[arguments, &["--locale", "pt-BR"]].concat()).out;
    let help = written(&["--help"]) + &written(&["exercise", "--help"]);
    assert_no_english(&help);
    assert_no_english(&written(&["exercise"]));
    assert_no_english(&written(&["exercise", "--format", "latex"]));
    let page = written(&["trace", "-e", "new 1", "--format", "html"]);
    assert!(page.contains("<html lang=\"pt-BR\">"));
    let body = page
        .split_once("<body>")
        .unwrap()
        .1
        .split("<script>")
        .next()
        .unwrap();
    let visible: Vec<&str> = body
        .split('<')
        .filter_map(|piece| Some(piece.split_once('>')?.1))
        .collect();
    assert_no_english(&visible.join("\n"));
    snapshot!(help);
}

#[test]
fn a_rule_file_may_speak_both() {
    let rules = "language a extends l0\nsyntax\n  e ::= ... | pick d\n  d (a side; pt: um lado) ::= left | right\n\
        hints\n  stray esq    write left    \"a side is in English\"    pt \"um lado se escreve em inglês\"";
    let folder = Folder::new();
    folder.write("a.rules", rules);
    let told = |locale, program| {
        folder.run(&[
            "run",
            "--untyped",
            "--lang",
            "a.rules",
            "--locale",
            locale,
            "-e",
            program,
        ])
    };
    told("en", "pick").says(1, "expected a side");
    told("pt-BR", "pick").says(1, "um lado");
    told("pt-BR", "pick esq").says(1, "um lado se escreve em inglês");
}

#[test]
fn the_variables_of_a_problem_have_portuguese_names() {
    let sheet = |locale| {
        crate::run(&[
            "exercise", "--lang", "l1", "--seed", "1", "--count", "3", "--locale", locale,
        ])
        .out
    };
    assert!(sheet("en").contains("!level") && sheet("pt-BR").contains("!nivel"));
    assert!(!sheet("pt-BR").contains("level"));
}
