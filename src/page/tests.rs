//! The page's requests, without a browser. `tests/page` drives the real thing.

use serde_json::{Value, json};

use super::*;

/// The messages that a request posts, and its answer.
fn ask(page: &mut Page, request: Value) -> (Vec<Value>, Value) {
    let mut posted = Vec::new();
    let answer = page.handle(request.to_string().as_bytes(), &mut |message| {
        posted.push(message)
    });
    (posted, answer)
}

fn enter(page: &mut Page, text: &str) -> (Vec<Value>, Value) {
    ask(page, json!({ "kind": "enter", "text": text }))
}

fn start(page: &mut Page, text: &str) -> Value {
    let request = json!({ "kind": "start", "program": "p", "files": { "p": text } });
    ask(page, request).1
}

#[test]
fn an_unfinished_entry_is_handed_back_until_a_blank_line_ends_it() {
    let mut page = Page::new();
    let (posted, answer) = enter(&mut page, "1\nif true then");
    assert_eq!(
        posted[1]["html"],
        "- : <span class=\"keyword\">int</span> = 1\n"
    );
    assert_eq!(answer["unfinished"], "if true then");
    let (_, answer) = enter(&mut page, "if true then\n");
    assert_eq!(
        (&answer["unfinished"], &answer["refused"]),
        (&Value::Null, &json!(true))
    );
}

#[test]
fn places_are_counted_as_javascript_counts_them() {
    let mut page = Page::new();
    let text = "(* 𝒞é *) 1 + (2 + 3)";
    assert_eq!(
        start(&mut page, text)["scene"]["run"]["redex"],
        json!([15, 20])
    );
    let request =
        json!({ "kind": "analyse", "field": "program", "name": "p", "text": "(* 𝒞é *) 1 + true" });
    let problem = &ask(&mut page, request).1["problems"][0];
    assert_eq!((&problem["from"], &problem["to"]), (&json!(14), &json!(18)));
}

#[test]
fn an_edited_program_starts_in_the_state_in_which_the_old_one_did() {
    let mut page = Page::new();
    enter(&mut page, "let kept = new 7");
    for _ in 0..2 {
        start(&mut page, "new 1");
        let (_, answer) = enter(&mut page, ":run");
        assert_eq!(
            answer["scene"]["run"]["term"],
            "<pre><span class=\"changed\">@1</span></pre>"
        );
    }
}

#[test]
fn a_read_asks_until_it_has_an_answer() {
    let request = |answers| json!({ "kind": "enter", "text": "read () + 1", "answers": answers });
    let (posted, _) = ask(&mut Page::new(), request(json!([])));
    assert_eq!(posted[1], json!({ "kind": "ask" }));
    let (posted, _) = ask(&mut Page::new(), request(json!(["41"])));
    assert_eq!(
        posted[2]["html"],
        "- : <span class=\"keyword\">int</span> = 42\n"
    );
}

#[test]
fn a_link_cannot_start_a_download() {
    let request = json!({ "kind": "restore", "script": ":step 1 + 2\n:export <b>.html\n" });
    let (posted, answer) = ask(&mut Page::new(), request);
    assert_eq!(answer["refused"], true);
    assert!(posted.iter().all(|message| message["kind"] == "text"));
    assert!(
        posted[0]["html"]
            .as_str()
            .unwrap()
            .contains("&lt;b&gt;.html")
    );
}

#[test]
fn every_language_of_the_menu_has_examples_that_start() {
    for language in examples::menu() {
        let programs = language["examples"].as_array().unwrap();
        assert!(!programs.is_empty(), "{}", language["name"]);
        for example in programs {
            let request = json!({ "kind": "start", "program": example["name"], "rules": language["locator"] });
            let (posted, answer) = ask(&mut Page::new(), request);
            assert_eq!(answer["refused"], false, "{posted:?}");
        }
    }
}
