//! What differs on Windows. These run on the native program, and `.ci/windows` runs them again under Wine.

use crate::{Folder, windows_program};

/// The path as its user would write it.
fn written(path: &str) -> String {
    match windows_program() {
        Some(_) => path.replace('/', "\\"),
        None => path.to_owned(),
    }
}

#[test]
fn grade_expands_its_own_wildcards() {
    let folder = Folder::new();
    folder
        .write("Turma [B]/Ana Lú.txt", "1 + 2\n--> 3  (OP+)\n")
        .write("Turma [B]/Bia.txt", "1 + 2\n--> 4  (OP+)\n")
        .write("Turma [B]/notas.md", "no answer");
    let graded = folder.run(&["grade", &written("Turma [B]/*.tx?"), "--format", "csv"]);
    let students: Vec<&str> = graded
        .out
        .lines()
        .filter_map(|row| row.split(',').next())
        .collect();
    assert_eq!(
        students[1..],
        ["Turma [B]/Ana Lú.txt", "Turma [B]/Bia.txt"].map(written)
    );
    assert_eq!(graded.code, 1);
    folder.run(&["grade", "*.none"]).says(2, "*.none");
}

#[test]
fn a_path_with_spaces_and_accents_works_in_commands_and_saved_scripts() {
    let folder = Folder::new();
    folder
        .write("Aula ção/base.rules", "language base extends l2-core\n")
        .write(
            "Aula ção/novas regras.rules",
            "language novas extends \"base.rules\"\n",
        )
        .write("Aula ção/três.l2", "1 + 2 * 3");
    let [rules, program, saved] = ["novas regras.rules", "três.l2", "nº 1.session"]
        .map(|name| written(&format!("Aula ção/{name}")));
    folder.run(&["run", "--lang", &rules, &program]).gives("7");
    let script = format!(":lang {rules}\n:load \"{program}\"\n:step\n:save {saved}\n");
    folder.repl(&script).says(0, "Saved");
    let rebuilt = folder.repl(&format!(":load {saved}\n"));
    rebuilt.says(0, "rebuilt, in novas");
    rebuilt.says(0, "1 ⟶ ⟨1 + 6, {}, [], []⟩");
}

/// Wine gives the program a Windows console on the pseudo-terminal.
#[cfg(unix)]
#[test]
fn a_console_with_few_colours_or_none_shows_the_redex_and_completes_paths() {
    let folder = Folder::new();
    folder.write("Aula ção/meu programa.l2", "1 + 2 * 3");
    let black_on_yellow = "\u{1b}[30m\u{1b}[43m";
    for (variable, mark) in [("CLICOLOR", black_on_yellow), ("NO_COLOR", "^^^^^")] {
        let mut command = crate::program();
        command
            .current_dir(folder.path())
            .env("XDG_DATA_HOME", folder.path())
            .env("TERM", "xterm")
            .env("SMALLSTEP_LOCALE", "en")
            .env_remove("COLORTERM")
            .env_remove("NO_COLOR")
            .env(variable, "1");
        let mut terminal = crate::terminal::Terminal::spawn(command);
        terminal.expect("l2>");
        terminal.send(":load Au\t").expect("ção");
        terminal.send("m\t").expect("programa.l2");
        let shown = terminal.send("\r").expect("line");
        let shown = shown.replace("\u{1b}[30;43;4m", black_on_yellow);
        assert!(shown.contains(mark) && !shown.contains("8;5;"), "{shown:?}");
    }
}
