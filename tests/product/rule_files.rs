//! Rule files as students write them, mistakes included.

use smallstep::{ErrorKind, Language};

use crate::{Folder, LANGUAGES, run};

#[test]
fn the_sample_files_behave_as_their_comments_say() {
    let with = |name: &str, arguments: &[&str]| {
        run(&[
            arguments,
            &["--lang", &format!("tests/cases/rules/{name}.rules")],
        ]
        .concat())
    };
    with(
        "imp-repeat",
        &[
            "run",
            "-e",
            "repeat x := x + 1 until 3 <= x",
            "--store",
            "x=0",
        ],
    )
    .says(0, "{x ↦ 3}");
    with(
        "imp-repeat",
        &["trace", "-e", "swap(x, y)", "--store", "x=1, y=2"],
    )
    .says(0, "1 ⟶ ⟨Skip, {x ↦ 2, y ↦ 1}⟩");
    with("l0-no-pred-zero", &["check", "progress"]).says(1, "fails on `pred 0`");
    with("l1-any-order", &["check", "determinism"]).says(1, "determinism: fails on `");
    with(
        "l1-any-order",
        &["graph", "-e", "(l := 1; 0) + (l := 2; 0)", "--store", "l=0"],
    )
    .says(0, "2 outcomes");
    with("l2-loose-if", &["check", "preservation"]).says(1, "fails on `if false then");
    with("l2-times", &["run", "-e", "times i from 1 + 2 do print i"]).says(0, "3\n2\n1\n()");
    with("l2-times", &["check", "--cases", "500"]).says(0, "unique-types: no counterexample");
}

#[test]
fn a_printed_built_in_file_loads_as_the_same_rules() {
    for name in LANGUAGES.into_iter().chain(["fun", "system-f"]) {
        let folder = Folder::new();
        folder.write(
            "copy.rules",
            run(&["rules", "--source", "--lang", name]).out,
        );
        assert_eq!(
            folder.run(&["rules", "--lang", "copy.rules"]),
            run(&["rules", "--lang", name])
        );
    }
}

#[test]
fn mistakes() {
    let files = [
        "extends l2-cor",
        "extends l0\nrule\n  --- A\n  0 --> 0",
        "extends l0\nrules\n  pred 0 --> 0",
        "extends l0\nrules\n  --- A\n  pred q --> 0",
        "extends l0\nrules\n  --- A\n  pred e --> e2",
        "extends l0\nrules\n  --- A\n  pred 0 --> 0\n\n  --- A\n  pred 0 --> 1",
        "extends l0\nremove E-PredZro",
        "extends l1\nrules\n  --- A\n  skip --> skip",
        "extends l1\nrules\n  n = e1 + 1\n  --- A\n  e1 + 0, sigma --> n, sigma",
        "extends imp\nrules\n  --- A\n  x := B, sigma --> Skip, sigma",
        "extends imp\nrules\n  --- A\n  while B do C, sigma --> B, sigma",
        "extends imp\nrules\n  --- A\n  |- Skip : C",
        "extends l2\nsyntax\n  e ::= ... | e + e",
        "extends imp\nsyntax\n  C ::= ... | σ + σ",
        "extends l2\nsyntax\n  e ::= ... | twice k",
        "extends l2\nsyntax\n  e ::= twice e",
        "extends l2\nsyntax\n  e ::= ... | twice e    like whlie",
        "extends l2\nsyntax\n  e ::= ... | sum x of e    binds x in e3",
        "\nsyntax\n  e ::= a | b",
    ];
    let report = |rest: &&str| {
        let text = format!("language mine {rest}");
        let error = Language::from_rules(&text)
            .err()
            .unwrap_or_else(|| panic!("this loads: {text}"));
        assert!(
            error.kind() == ErrorKind::Rules && error.position().is_some(),
            "{error}"
        );
        format!("{error}\n\n")
    };
    snapshot!(files.iter().map(report).collect::<String>());
}

#[test]
fn a_base_is_found_beside_its_file_and_a_cycle_is_refused() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path().join("sub")).unwrap();
    folder
        .write(
            "sub/base.rules",
            "language base extends l0\nremove E-PredZero",
        )
        .write("sub/top.rules", "language top extends \"base.rules\"");
    folder
        .run(&["run", "--lang", "sub/top.rules", "-e", "pred 0"])
        .says(3, "no rule applies");
    folder.write(
        "sub/base.rules",
        "language base extends \"../sub/top.rules\"",
    );
    folder
        .run(&["rules", "--lang", "sub/top.rules", "--format", "json"])
        .says(1, "cycle: top.rules → base.rules → top.rules");
    folder
        .run(&["rules", "--lang", "none.rules"])
        .says(2, "no such file");
}

#[test]
fn a_rule_that_calls_itself_for_ever_is_named() {
    let folder = Folder::new();
    folder.write("loop.rules", "language loop extends l0\nrules\n  pred e --> e'\n  --- E-PredZero\n  pred e --> e'\n\n  |- succ e : T\n  --- T-Succ\n  |- succ e : T");
    folder
        .run(&["run", "--lang", "loop.rules", "-e", "pred 0"])
        .says(4, "in rule E-PredZero");
    folder
        .run(&["type", "--lang", "loop.rules", "-e", "succ 0"])
        .says(1, "in rule T-Succ");
    folder
        .run(&["check", "--lang", "loop.rules", "determinism"])
        .says(1, "in rule E-PredZero");
}

#[test]
fn substitution_avoids_capture() {
    let with = |program| {
        run(&[
            "run",
            "--lang",
            "examples/functions.rules",
            "--untyped",
            "-e",
            program,
        ])
        .out
    };
    assert_eq!(
        with("(fn x : int => fn y : int => x y) (fn z : int => y)"),
        "fn y' : int => (fn z : int => y) y'\n"
    );
    assert_eq!(
        with("(fn x : int => fn y : int => y) (fn z : int => y)"),
        "fn y : int => y\n"
    );
    run(&[
        "check",
        "--lang",
        "examples/functions.rules",
        "--cases",
        "1000",
        "progress",
        "preservation",
    ])
    .says(0, "no counterexample");
}

#[test]
fn an_added_operator_gets_the_rules_about_every_operator() {
    let rules = "language power extends l2\nsyntax\n  op ::= ... | min    like *\nrules\n  n1 <= n2\n  --- MIN\n  n1 min n2, sigma, in, out --> n1, sigma, in, out";
    let mut steps = Language::from_rules(rules)
        .unwrap()
        .parse("(1 + 1) min raise")
        .unwrap()
        .start();
    assert_eq!(
        [
            steps.step().unwrap().unwrap(),
            steps.step().unwrap().unwrap()
        ],
        [vec!["OP1", "OP+"], vec!["OP2-RAISE"]]
    );
}

#[test]
fn a_language_may_add_big_steps_with_a_store() {
    let folder = Folder::new();
    let rules = "language big extends imp\nsemantics\n  big step  P, σ ⇓ v, σ\nrules\n  --- B-VALUE\n  v, σ ⇓ v, σ\n\n  E, σ ⇓ n, σ\n  --- B-ATRIB\n  x := E, σ ⇓ Skip, σ[x ↦ n]";
    folder
        .write("big.rules", rules)
        .run(&["bigstep", "--lang", "big.rules", "-e", "x := 1"])
        .says(0, "B-ATRIB");
    folder
        .run(&["check", "--lang", "big.rules", "big-step-agreement"])
        .says(1, "a big step gives no value");
}

#[test]
fn an_equation_with_no_condition_may_follow_one_that_has_some() {
    let folder = crate::Folder::new();
    folder.write(
        "max.rules",
        "language max extends l2-core\nsyntax\n  e ::= ... | max(e, e)\nfunctions\n  larger : n, n -> n\n  \
         larger(n1, n2) = n1    where n1 ≥ n2\n  larger(n1, n2) = n2\nrules\n  --- MAX\n  \
         max(n1, n2), σ, in, out ⟶ larger(n1, n2), σ, in, out\n",
    );
    for program in ["max(7, 2)", "max(2, 7)"] {
        folder
            .run(&["run", "--untyped", "--lang", "max.rules", "-e", program])
            .gives("7");
    }
}
