//! What can be checked of the exports with no other program. `.ci/exports` compiles and renders them.

use crate::{Folder, run};

const PROGRAM: &str = "let a_b = 7 in let número = a_b % 2 in número < 2";

#[test]
fn text_stays_text() {
    let trace = |format| run(&["trace", "-e", PROGRAM, "--format", format]).out;
    assert!(trace("latex").contains(r"número = a\_b \% 2"));
    assert!(trace("html").contains("número &lt; 2") && !trace("html").contains("http"));
    let folder = Folder::new();
    folder.write(
        "odd.rules",
        "language <script>\\x extends l0\nrules\n  --- </b>\"\\input&\n  succ true --> 0",
    );
    let odd = |format| {
        folder.run(&["trace", "--lang", "odd.rules", "--untyped", "-e", "succ true", "--format", format]).out
    };
    assert_eq!(odd("html").matches("<script>").count(), 1);
    assert!(!odd("latex").contains("\\input&") && odd("dot").contains(r#"</b>\"\\input&amp;"#));
}

#[test]
fn export_writes_what_was_shown_last() {
    let folder = Folder::new();
    let script = "let r = new 1\n:trace !r + 1\n:export t.tex\n:export t.txt\n:why\n:export w.tex\n:export w.dot\n:export t.html\n:store\n:export s.dot\n:rules IF1\n:export r.tex\n";
    assert_eq!(folder.repl(script).code, 0);
    assert!(
        folder.read("t.tex").contains("OP1, DEREF1")
            && folder.read("w.tex").contains("\\ssrule{OP+}")
            && folder.read("r.tex").contains("\\ssrule{IF1}")
    );
    assert!(folder.read("w.dot").contains("2 = 1 + 1") && folder.read("s.dot").contains("name0_0 -> n0"));
    assert_eq!(folder.read("t.html").matches("<section").count(), 3);
    folder.run(&["grade", "t.txt"]).says(0, "1 of 1 correct");
    folder.repl(":export t.tex").says(1, "nothing to export");
    folder.repl("1\n:export t.pdf").says(1, "end it with .tex");
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_file_whole() {
    let folder = Folder::new();
    folder.write("t.html", "precious");
    let mut command = std::process::Command::new("sh");
    command.args(["-c", "trap '' XFSZ; ulimit -f 1; exec \"$0\"", crate::BINARY]).current_dir(folder.path());
    crate::finish(&mut command, b":trace 1 + 2\n:export t.html\n").says(1, "cannot write `t.html`");
    assert_eq!((&*folder.read("t.html"), std::fs::read_dir(folder.path()).unwrap().count()), ("precious", 1));
}
