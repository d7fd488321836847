//! The language `fun`.

use std::process::Command;

use fastrand::Rng;
use smallstep::Language;

use crate::{finish, repl, run};

fn type_of(program: &str) -> crate::Output {
    run(&["type", "--lang", "fun", "-e", program])
}

#[test]
fn types_are_principal() {
    type_of("fun f g x -> f (g x)").gives("('a -> 'b) -> ('c -> 'a) -> 'c -> 'b");
    type_of("let id x = x in (id 1, id [true])").gives("int * bool list");
    type_of("λ(x : int maybe). x").gives("maybe int -> maybe int");
    type_of("let rec f x = (f 1, f true) in f")
        .says(1, "wants `int` here, but this has type `bool`");
}

#[test]
fn a_definition_at_the_prompt_is_polymorphic() {
    assert_eq!(
        repl(":lang fun\nlet rec last l = if isempty (tl l) then hd l else last (tl l)\n(last [1, 2], last [true])").out.lines().last(),
        Some("- : int * bool = (2, true)")
    );
}

#[test]
fn inference_shows_its_equations_and_their_solution() {
    snapshot!(repl(":lang fun\n:derive fn f => fn x => f (f x)\n:derive fn x => x x\n:derive let id = fn x => x in id 1").out);
}

#[test]
fn a_file_of_version_1_with_this_extension_stays_in_its_language() {
    repl(":lang examples/functions.rules\n:load examples/twice.fun\n:step").says(0, "by LETREC");
}

#[test]
fn the_theorems_hold_and_the_two_semantics_agree() {
    let output = run(&[
        "check", "--lang", "fun", "--format", "json", "--cases", "1000",
    ]);
    let reports = output.json();
    assert!(
        reports
            .iter()
            .any(|report| report["theorem"] == "big-step-agreement")
    );
    assert!(
        reports.iter().all(|report| report["verdict"] == "holds"),
        "{output:?}"
    );
}

/// Each form in `fun` and in OCaml. `A`, `B` and `C` are operands, and `X`, `Y` and `F` are names.
/// `let` binds only functions, so that OCaml's value restriction makes no difference.
const FORMS: [(&str, &str); 21] = [
    ("fn X => A", "fun X -> A"),
    ("fn X => fn Y => A", "fun X Y -> A"),
    ("A B", "A B"),
    ("let F = fn X => A in B", "let F = fun X -> A in B"),
    ("let rec F X = A in B", "let rec F X = A in B"),
    ("if A then B else C", "if A then B else C"),
    ("A + B", "A + B"),
    ("A < B", "less A B"),
    ("A and B", "A && B"),
    ("not A", "not A"),
    ("(A, B)", "(A, B)"),
    ("fst A", "fst A"),
    ("snd A", "snd A"),
    ("A :: B", "A :: B"),
    ("hd A", "List.hd A"),
    ("tl A", "List.tl A"),
    ("isempty A", "A = []"),
    ("just A", "Some A"),
    ("try A with B", "try A with _ -> B"),
    (
        "match A with nil => B | X :: Y => C",
        "(fun l -> match l with [] -> B | X :: Y -> C) A",
    ),
    (
        "match A with nothing => B | just X => C",
        "(fun o -> match o with None -> B | Some X -> C) A",
    ),
];
const LEAVES: [(&str, &str); 5] = [
    ("1", "1"),
    ("true", "true"),
    ("nil", "[]"),
    ("nothing", "None"),
    ("raise", "(raise Exit)"),
];

/// A random term in both languages. Its names are `v0`, `v1` and so on, of which `bound` are in scope.
fn term(rng: &mut Rng, size: usize, bound: usize) -> (String, String) {
    if size == 0 && bound > 0 && rng.u8(..4) > 0 {
        let name = format!("v{}", rng.usize(..bound));
        return (name.clone(), name);
    }
    if size == 0 {
        let (ours, theirs) = LEAVES[rng.usize(..LEAVES.len())];
        return (ours.to_owned(), theirs.to_owned());
    }
    // The forms that bind names come first, and are chosen more often.
    let among = if rng.bool() { 5 } else { FORMS.len() };
    let (form, in_ocaml) = FORMS[rng.usize(..among)];
    let binders: Vec<char> = form.chars().filter(|c| "FXY".contains(*c)).collect();
    let mut texts = [form, in_ocaml].map(str::to_owned);
    for operand in "ABC".chars().filter(|&operand| form.contains(operand)) {
        let before = &form[..form.find(operand).unwrap()];
        let in_scope = match (form.starts_with("let"), operand) {
            (true, 'B') => 1,
            _ => binders
                .iter()
                .filter(|&&binder| before.contains(binder))
                .count(),
        };
        let share = rng.usize(..size);
        let (ours, theirs) = term(rng, share, bound + in_scope);
        texts = [
            texts[0].replace(operand, &format!("({ours})")),
            texts[1].replace(operand, &format!("({theirs})")),
        ];
    }
    let [ours, theirs] = texts.map(|mut text| {
        for (index, &binder) in binders.iter().enumerate() {
            text = text.replace(binder, &format!("v{}", bound + index));
        }
        text
    });
    (ours, theirs)
}

/// A type in either language's syntax as `fun` prints it, with a closed type of its own for each unknown.
fn canonical(language: &Language, ty: &str) -> String {
    let mut closed = ty.replace("option", "maybe");
    for (index, letter) in ('a'..='z').enumerate() {
        closed = closed.replace(
            &format!("'{letter}"),
            &format!("(bool{})", " list".repeat(20 + 10 * index)),
        );
    }
    language
        .parse(&format!("(fn x : {closed} => x) raise"))
        .unwrap()
        .type_of()
        .unwrap()
}

#[test]
#[ignore = "needs OCaml; .ci/run runs it"]
fn types_agree_with_ocaml() {
    const EACH: usize = 3000;
    let language = Language::load("fun").unwrap();
    let mut rng = Rng::with_seed(1);
    let (mut typed, mut untyped) = (Vec::new(), Vec::new());
    while typed.len() < EACH {
        let size = rng.usize(3..9);
        let (ours, theirs) = term(&mut rng, size, 0);
        match language.parse(&ours).unwrap().type_of() {
            Ok(ty) => typed.push((ours, theirs, Some(ty))),
            Err(_) => untyped.push((ours, theirs, None)),
        }
    }
    typed.extend(untyped.into_iter().take(EACH));

    let mut script = "Format.set_margin 100000;; Format.set_max_indent 99999;;\nlet less (a : int) b = a < b;;\n".to_owned();
    for (index, (_, theirs, _)) in typed.iter().enumerate() {
        script += &format!("let case{index} () = {theirs};;\n");
    }
    let answers = finish(
        Command::new("ocaml").args(["-w", "-a", "-noprompt", "-color", "never"]),
        script.as_bytes(),
    )
    .out;
    for (index, (ours, _, ty)) in typed.iter().enumerate() {
        let answer = answers.split_once(&format!("val case{index} : unit -> "));
        let theirs = answer.and_then(|(_, rest)| rest.split_once(" = <fun>"));
        assert_eq!(
            ty.as_ref().map(|ty| canonical(&language, ty)),
            theirs.map(|(ty, _)| canonical(&language, ty)),
            "{ours}"
        );
    }
}
