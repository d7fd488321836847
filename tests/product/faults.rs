//! Inputs that once gave a wrong result or lost work, each with others of its kind.

use serde_json::json;

use crate::{Folder, read};

/// A folder with copies of these files of `tests/cases/faults`.
fn folder_with(names: &[&str]) -> Folder {
    let folder = Folder::new();
    for name in names {
        folder.write(name, read(&format!("tests/cases/faults/{name}")));
    }
    folder
}

#[test]
fn a_path_is_not_tidied_as_a_program_is() {
    let folder = Folder::new();
    let course = "Semântica – 2026’s";
    std::fs::create_dir(folder.path().join(course)).unwrap();
    folder
        .write(&format!("{course}/mine.rules"), "language mine extends l1")
        .write(
            "more.rules",
            format!("language more extends \"{course}/mine.rules\""),
        )
        .write("lic\u{327}a\u{303}o.l2", "6 * 7")
        .write("a-b.l2", "1")
        .write("a–b.l2", "2");
    folder
        .repl(&format!(
            ":lang {course}/mine.rules\n:store l = 41\n:save {course}/s\n"
        ))
        .says(0, "Saved.");
    folder
        .repl(&format!(":load {course}/s\n!l + 1\n"))
        .says(0, "- : int = 42");
    folder.repl(":lang more.rules\n").says(0, "Now in more");
    for name in ["lic\u{327}a\u{303}o.l2", "lição.l2", "“lição.l2”"] {
        folder
            .repl(&format!(":load {name}\n:run\n"))
            .says(0, "- : int = 42");
    }
    folder.repl(":load a–b.l2\n:run\n").says(0, "- : int = 2");
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_name_need_not_be_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let folder = Folder::new();
    let name = std::ffi::OsStr::from_bytes(b"Jo\xe3o.txt");
    std::fs::write(folder.path().join(name), "1 + 1\n--> 2").unwrap();
    std::fs::write(folder.path().join(name).with_extension("l2"), "1 + 1").unwrap();
    folder.write("Ana.txt", "1 + 1\n--> 3");
    let command = || {
        let mut command = std::process::Command::new(crate::BINARY);
        command.current_dir(folder.path());
        command
    };
    let graded = crate::finish(
        command()
            .args(["grade", "--format", "json", "Ana.txt"])
            .arg(name),
        b"",
    )
    .json();
    assert_eq!(graded[0]["correct"], false);
    assert_eq!(
        graded[1],
        json!({ "file": "João.txt", "correct": true, "steps_right": 1, "score": 1, "review": false })
    );
    let program = std::path::Path::new(name).with_extension("l2");
    assert_eq!(
        crate::finish(command().arg("run").arg(program), b"").out,
        "2\n"
    );
}

#[test]
fn a_stray_byte_in_a_comment_spoils_nothing() {
    let folder = Folder::new();
    let rules = "\nrules\n  --- E-PredZero\n  pred 0 ⟶ succ 0";
    folder
        .write(
            "trace",
            [&b"// Jo\xe3o\n"[..], "1 + 1\n⟶ 2".as_bytes()].concat(),
        )
        .write(
            "mine.rules",
            [
                &b"language mine extends l0 # li\xe7\xe3o"[..],
                rules.as_bytes(),
            ]
            .concat(),
        );
    folder.run(&["grade", "trace"]).says(0, "1 of 1 correct");
    assert_eq!(
        folder
            .run(&["run", "--lang", "mine.rules", "-e", "pred 0"])
            .out,
        "succ 0    (* 1 *)\n"
    );
}

#[test]
fn positions_are_those_of_the_users_file() {
    for (program, line, column) in [
        ("1 +\n\u{c}true", 2, 2),
        ("let ﬁm = 1 in ﬁm + true", 1, 20),
        ("(* e\u{301} \u{200b}″ *) 1 + true", 1, 17),
        ("\u{feff}1\r\n+\u{2028}2 + true", 2, 7),
    ] {
        let folder = Folder::new();
        let output = folder
            .write("p.l2", program)
            .run(&["run", "p.l2", "--format", "json"]);
        assert_eq!(
            (&output.last_json()["line"], &output.last_json()["column"]),
            (&json!(line), &json!(column))
        );
        output.says(1, &format!("[ p.l2:{line}:{column} ]\n   │\n {line} │ "));
    }
}

#[test]
fn a_compiler_may_target_a_rule_file() {
    let folder = folder_with(&["machine.rules"]);
    folder.write(
        "numbers.rules",
        "language numbers\nsyntax\n  e ::= one\nsemantics\n  configuration e\n  value one\n  \
         compiler C to \"machine.rules\"\nfunctions\n  C : e -> code\n  C(one) = [PUSH 1]",
    );
    assert_eq!(
        folder
            .run(&["compile", "--lang", "numbers.rules", "-e", "one"])
            .out,
        "[PUSH 1]\n"
    );
    folder
        .repl(":lang numbers.rules\n:compile one\n:save s\n")
        .says(0, "Now in machine");
    let script = format!(":load {}\n:run\n", folder.path().join("s").display());
    Folder::new().repl(&script).says(0, "- = 1        1 step");
}

#[test]
fn a_quiz_takes_an_answer_in_whichever_way_makes_it_right() {
    for (script, score) in [
        (":quiz (); ()\n()", "1 of 1 step"),
        (":quiz (); (); ()\n(); ()\n(())", "2 of 2 steps"),
        (
            ":lang ssm\n:quiz [PUSH 1; COPY; POP]\nPUSH\n[POP], [1, 1]\nPOP",
            "3 of 3 steps",
        ),
        (":lang ssm\n:quiz [JUMP 0; POP]\n[POP]", "1 of 1 step"),
        (
            ":lang imp\n:store N = 1\n:quiz True ∧ N ≤ 1\nAND2\n1 ≤ 1\nTrue",
            "3 of 3 steps",
        ),
        (":quiz 1 + 1\n()\n()", "0 of 1 step"),
    ] {
        crate::repl(script).says(0, &format!("Score: {score} right."));
    }
    crate::repl(":quiz 1 + 1\n// 2").says(1, "Score: 0 of 0 steps right.");
}

#[test]
fn a_list_is_of_a_sort_only_if_its_elements_are() {
    let folder = folder_with(&["tuple.rules"]);
    folder.write(
        "more.rules",
        "language more extends \"tuple.rules\"\nsyntax\n  e ::= ... | first es | count es\nrules\n  \
         --- FIRST\n  first (v :: vs) --> v\n\n  vs = es\n  --- COUNT\n  count es --> 0"
            .replace("(v :: vs)", "v :: vs"),
    );
    for (program, status) in [
        ("tuple [pred 1, succ true]", "stuck"),
        ("tuple [tuple [pred 1]]", "stuck"),
        ("tuple [1, tuple [true]]", "value"),
        ("tuple []", "value"),
        ("first [0, pred 1]", "stuck"),
        ("first [0, 1]", "value"),
        ("count [pred 1]", "stuck"),
        ("count [1]", "value"),
    ] {
        let output = folder.run(&[
            "run",
            "--lang",
            "more.rules",
            "--untyped",
            "--format",
            "json",
            "-e",
            program,
        ]);
        assert_eq!(output.last_json()["status"], status, "{program}");
    }
}

#[test]
fn results_are_compared_whole() {
    let folder = folder_with(&["long-result.rules"]);
    folder.write(
        "right.rules",
        folder
            .read("long-result.rules")
            .replace("1119111", "1110111"),
    );
    let verdict = |rules| {
        folder
            .run(&[
                "check",
                "compiler-correctness",
                "--lang",
                rules,
                "--format",
                "json",
            ])
            .last_json()["verdict"]
            .clone()
    };
    assert_eq!(
        [verdict("long-result.rules"), verdict("right.rules")],
        ["fails", "holds"]
    );
}

#[test]
fn two_parts_of_one_sort_keep_their_own_names() {
    let folder = folder_with(&["two-lists.rules"]);
    let rules = folder.read("two-lists.rules");
    for (configuration, state) in [
        ("e, s1, s2", json!({ "s1": ["1"], "s2": ["2"] })),
        ("e, s, s", json!({ "s_1": ["1"], "s_2": ["2"] })),
        (
            "e, s1, s2\n  output s2",
            json!({ "s": ["1"], "out": ["2"] }),
        ),
    ] {
        folder.write(
            "mine.rules",
            rules.replace(
                "configuration e, s1, s2",
                &format!("configuration {configuration}"),
            ),
        );
        assert_eq!(
            folder
                .run(&[
                    "run",
                    "--lang",
                    "mine.rules",
                    "-e",
                    "go",
                    "--format",
                    "json"
                ])
                .last_json()["state"],
            state
        );
    }
}

#[test]
fn a_saved_binding_is_written_with_the_languages_own_form() {
    let folder = folder_with(&["def.rules"]);
    folder.write(
        "tight.rules",
        folder
            .read("def.rules")
            .replace("def x := e in e ", "def x<-e@e ")
            .replace("def x := v in e", "def x <- v @ e"),
    );
    for (rules, definition) in [
        ("def.rules", "def y := pred 2"),
        ("tight.rules", "def y <- pred 2"),
    ] {
        folder
            .repl(&format!(
                ":lang {rules}\n:set types off\n{definition}\ntrue\n:save s\n"
            ))
            .says(0, "Saved.");
        folder
            .repl(":load s\nsucc y\n")
            .says(0, "- = succ (succ 0)    (* 2 *)");
    }
}

#[test]
fn do_may_be_left_out_in_a_language_with_application() {
    for (program, result) in [
        ("let k = new 1 in while (!k > 0) (k := 0); !k", "0\n"),
        (
            "let k = new 0 in while (!k < 2) { k := !k + 1 }; while !k < 5 (while (false) (); k := !k + 1); !k",
            "5\n",
        ),
        (
            "let k = new 0 in let f = fn x : int => x in while f (!k) < 3 (k := f (!k + 1)); while false do (); !k",
            "3\n",
        ),
    ] {
        assert_eq!(
            crate::run(&["run", "--lang", "examples/functions.rules", "-e", program]).out,
            result
        );
    }
}

#[test]
fn a_rule_that_replaces_one_about_something_else_gets_a_warning() {
    let folder = folder_with(&["reuse.rules"]);
    let first_line = |rules: &str| {
        let warnings = folder
            .write("mine.rules", rules)
            .run(&["rules", "--lang", "mine.rules"])
            .err;
        warnings.lines().next().unwrap_or("").to_owned()
    };
    let reuse = folder.read("reuse.rules");
    assert_eq!(
        first_line(&reuse),
        "Warning: this IF2 replaces a rule about another form"
    );
    assert_eq!(
        first_line("language m extends l0\nrules\n  --- E-PredZero\n  |- pred 0 : nat"),
        "Warning: this E-PredZero replaces a rule about another judgment"
    );
    assert_eq!(
        first_line("language m extends ssm\nrules\n  --- POP\n  INC :: code, [] --> code, [1]"),
        "Warning: this POP replaces a rule about another form"
    );
    assert_eq!(
        first_line(&reuse.replace("rules\n", "remove IF2\nrules\n")),
        ""
    );
    assert_eq!(
        first_line(&read("tests/cases/rules/l1-any-order.rules")),
        ""
    );
}

#[test]
fn a_lambda_is_printed_as_it_is_declared_and_has_an_ascii_spelling() {
    let folder = Folder::new();
    folder.write(
        "lambda.rules",
        "language lambda\nsyntax\n  t ::= x | t t | λx. t    binds x in t\n  | Λx. t\n  x ::= name\n\
         semantics\n  configuration t\n  value t",
    );
    let value = |flags: &[&str], program| {
        folder
            .run(&[&["run", "--lang", "lambda.rules", "-e", program], flags].concat())
            .out
    };
    assert_eq!(value(&[], "λx. Λy. λ é. x"), "λx. Λy. λ é. x\n");
    assert_eq!(value(&[], r"\x. /\y. x"), "λx. Λy. x\n");
    assert_eq!(value(&["--ascii"], "λx. Λy. x"), "\\x. /\\y. x\n");
}

#[test]
fn latex_has_no_character_that_the_default_encoding_lacks() {
    let folder = Folder::new();
    folder.write(
        "logic.rules",
        "language logic extends l2-core\nsyntax\n  e ::= ... | ⊤ | ⊥ | ∀ e",
    );
    let sheet = folder
        .run(&["rules", "--lang", "logic.rules", "--format", "latex"])
        .out;
    for piece in [
        r"\ssrule{OP\texttt{<}TRUE}",
        r"\ensuremath{\top}",
        r"\ensuremath{\bot}",
        r"\ensuremath{\forall}",
    ] {
        assert!(sheet.contains(piece), "{piece}");
    }
    assert!(
        crate::run(&["trace", "-e", "new 1", "--format", "latex"])
            .out
            .contains(r"\textsf{@}0")
    );
}
