//! `:help`: one screen of all the commands, or a few lines on one.

use std::rc::Rc;

use super::command::{Command, Spec};
use super::examples::example;
use super::{Done, Host, Reply};
use crate::base::Note;
use crate::base::messages::fixed;
use crate::engine::Engine;
use crate::grammar::doc::Break;
use crate::grammar::{Doc, Mark, Role, Style};
use crate::theorems::Theorem;

/// These get a row each.
const STEPPING: [Command; 7] = [
    Command::Step,
    Command::Back,
    Command::Run,
    Command::Over,
    Command::Break,
    Command::Why,
    Command::Store,
];

/// The others are listed by what one wants to do.
const GROUPS: [(&str, &[Command]); 7] = {
    use Command::*;
    [
        ("move", &[Goto, Trace, Finish, Next, Watch, Unbreak]),
        ("look", &[Config, Env, Input, Output]),
        ("derive", &[Type, Derive, Bigstep, Graph]),
        ("study", &[Lang, Rules, Syntax, Compile]),
        ("test", &[Quiz, Check, Prove]),
        ("files", &[Load, Reload, Export, Save]),
        ("session", &[Set, Reset, Help, Quit]),
    ]
};

fn name(spec: &Spec) -> Doc {
    Doc::new(Role::Keyword, &format!(":{}", spec.name))
}

fn row(spec: &Spec) -> Vec<Doc> {
    vec![
        name(spec).with(Role::Plain, &spec.usage()),
        Doc::plain(&spec.help("summary")),
    ]
}

fn overview() -> Reply {
    let entries = [("e", "program"), ("let x = e", "definition")];
    let entries =
        entries.map(|(entry, name)| vec![Doc::plain(entry), Doc::plain(&fixed("overview", name))]);
    let stepping = STEPPING
        .iter()
        .map(|command| row(command.spec()))
        .chain(entries);
    let group = |(heading, commands): &(&str, &[Command])| {
        let mut list = Doc::default();
        for command in *commands {
            list.append(&name(command.spec()));
            list.push(Role::Plain, " ");
            list.space(Break::AsNeeded, Mark::default());
        }
        vec![Doc::new(Role::Rule, &fixed("overview", heading)), list]
    };
    Reply::Table(stepping.chain(GROUPS.iter().map(group)).collect())
}

/// Those that a claim can say in this language are shown as claims, and the others in words.
fn show_theorems(engine: &Engine, host: &mut dyn Host) {
    let (mut in_words, mut as_claims) = (Vec::new(), Vec::new());
    for theorem in Theorem::all() {
        let (name, claims) = (
            Doc::new(Role::Rule, theorem.name()),
            theorem.as_claims(engine),
        );
        if claims.is_empty() {
            in_words.push(vec![name.clone(), Doc::plain(&theorem.claim())]);
        }
        for claim in claims {
            let text = claim.written.text(engine, &engine.printer(Style::WHOLE));
            as_claims.push(Reply::Line(
                name.clone().with(Role::Plain, &format!(":   {text}")),
            ));
        }
    }
    as_claims.into_iter().for_each(|line| host.show(line));
    host.show(Reply::Table(in_words));
}

pub fn help(topic: &str, engine: &Rc<Engine>, host: &mut dyn Host) -> Done {
    if topic.is_empty() {
        host.show(overview());
        host.say(Note::AnyPrefix);
        return Ok(());
    }
    let spec = Command::named(topic.trim_start_matches(':'))?.spec();
    host.show(Reply::Table(vec![row(spec)]));
    host.show(Reply::note(spec.help("detail")));
    if spec.command == Command::Check {
        show_theorems(engine, host);
    }
    host.show(Reply::Line(
        Doc::plain(&format!("{} ", Note::Example))
            .with(Role::Keyword, &example(spec.command, engine)),
    ));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::command::SPECS;

    #[test]
    fn each_command_has_help_and_one_place_in_the_overview() {
        let listed: Vec<Command> = GROUPS
            .iter()
            .flat_map(|(_, commands)| *commands)
            .chain(&STEPPING)
            .copied()
            .collect();
        for spec in SPECS {
            assert_eq!(
                listed
                    .iter()
                    .filter(|&&command| command == spec.command)
                    .count(),
                1,
                "{}",
                spec.name
            );
            assert!(
                !spec.help("summary").is_empty() && spec.help("detail").ends_with('.'),
                "{}",
                spec.name
            );
        }
    }
}
