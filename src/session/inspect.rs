//! The commands that look at the state, or ask why.

use std::rc::Rc;

use super::evaluate::show_result;
use super::workspace::Active;
use super::{Done, Host, Reply, Session};
use crate::base::{Diagnostic, Explanation, Note, Severity, Source, limits};
use crate::document::{Document, Subject};
use crate::engine::{Graph, Status};
use crate::explain::answer::{self, answer};
use crate::explain::equations::Inference;
use crate::explain::sheet::Sheet;
use crate::explain::store::{Extent, StoreView};
use crate::explain::summary;
use crate::explain::tree::{Proof, Searched};
use crate::explain::{steps, syntax, types, why};
use crate::grammar::{Doc, Marks, Style};
use crate::language::{Configuration, JudgmentRole, Places, Program, RuleId, parse_integers};
use crate::term::{Key, Term};

impl Session {
    pub(super) fn remember(&mut self, subject: Subject) {
        self.current.recent.shown = Some(Document::new(self.engine(), subject));
    }

    /// Gives the most rows that it can have taken.
    fn show_proof(
        &mut self,
        proof: Option<Proof>,
        host: &mut dyn Host,
    ) -> Result<usize, Diagnostic> {
        let Some(proof) = proof else { return Ok(0) };
        // A tree repeats its terms at each level, so each gets less room than a configuration.
        let glossary = self.glossary(host);
        let style = Style {
            glossary: glossary.as_ref(),
            budget: host
                .size()
                .map_or(Style::WHOLE.budget, |size| size.budget() / 4),
            ..self.style(host)
        };
        let tree = proof.tree_within(self.engine(), style, host.size())?;
        let rows = tree.nodes.len() + tree.legend.len() + 2;
        host.show(Reply::Tree(tree));
        self.remember(Subject::Derivation(proof));
        Ok(rows)
    }

    /// If it would push the derivation above it off the display, it waits for Enter.
    fn show_inference(
        &mut self,
        inference: Option<Inference>,
        rows_above: usize,
        host: &mut dyn Host,
    ) {
        let Some(inference) = inference else { return };
        let rows: usize = inference
            .sections()
            .iter()
            .map(|(_, table)| 1 + table.len())
            .sum();
        // The command and the next prompt take a row each.
        if host
            .size()
            .is_some_and(|size| rows_above + rows + 2 > size.rows)
        {
            host.say(Note::EnterShowsInference);
            self.current.recent.inference = Some(inference);
        } else {
            Reply::of_inference(Some(&inference))
                .into_iter()
                .for_each(|reply| host.show(reply));
        }
    }

    pub(super) fn config(&mut self, argument: Option<&Rc<Source>>, host: &mut dyn Host) -> Done {
        if let Some(source) = argument {
            self.start(source, host)?;
        }
        if self.current.active.is_some() {
            let view = self.present_view(host)?;
            host.show(Reply::WholeStep(view));
            return Ok(());
        }
        host.say(Note::NoRunYet);
        let engine = self.engine();
        let printer = self.engine().printer(Style {
            ascii: self.settings.ascii,
            ..Style::WHOLE
        });
        let row = |part| {
            vec![
                Doc::plain(engine.part_name(part)),
                engine.part_doc(&printer, &self.current.state, part, Marks::default()),
            ]
        };
        host.show(Reply::Table(
            engine.semantics.lasting_parts().map(row).collect(),
        ));
        Ok(())
    }

    fn edit(&mut self, edited: Configuration, host: &mut dyn Host) {
        let ahead = self
            .current
            .active
            .as_ref()
            .map_or(0, |active| active.run.frontier() - active.run.step());
        self.current.edit(edited);
        if ahead > 0 {
            host.say(Note::StepsDropped { steps: ahead });
        }
    }

    pub(super) fn store(&mut self, argument: Option<&Rc<Source>>, host: &mut dyn Host) -> Done {
        let engine = self.engine().clone();
        let style = self.style(host);
        engine
            .semantics
            .store
            .ok_or_else(|| engine.lacks(Note::Store).help(Note::UseConfig))?;
        if let Some(source) = argument {
            let location = |name| self.current.cell_named(name);
            self.edit(
                syntax::with_cells(&engine, &self.current.present(), source, &location)?,
                host,
            );
        }
        let memory = self.current.memory();
        // An array takes two rows or more, and the command and the prompt need theirs.
        let extent = host.size().map_or(Extent::WHOLE, |size| Extent {
            cells: (size.rows / 2).max(4),
            elements: size.columns / 4,
        });
        let glossary = self.glossary(host);
        let style = style.with_glossary(glossary.as_ref());
        host.show(Reply::Store(StoreView::new(
            &engine, &memory, extent, style,
        )?));
        self.remember(Subject::Store(memory));
        Ok(())
    }

    pub(super) fn buffer(
        &mut self,
        part: Option<usize>,
        name: Note,
        argument: Option<&Rc<Source>>,
        host: &mut dyn Host,
    ) -> Done {
        let engine = self.engine().clone();
        let mut present = self.current.present();
        let part = part.ok_or_else(|| engine.lacks(name))?;
        if let Some(source) = argument {
            parse_integers(source)?
                .into_iter()
                .try_for_each(|number| present.0[part].push(number).map(drop))?;
            self.edit(present.clone(), host);
        }
        host.show(Reply::Line(engine.part_doc(
            &engine.printer(self.style(host)),
            &present,
            part,
            Marks::default(),
        )));
        Ok(())
    }

    pub(super) fn env(&mut self, host: &mut dyn Host) -> Done {
        let bindings = self.current.bindings.visible();
        if bindings.is_empty() {
            host.say(Note::NoBindings);
        }
        let typer = self.current.typer(&self.current.state, &bindings)?;
        let glossary = self.glossary(host);
        for binding in bindings {
            let ty = typer
                .as_ref()
                .and_then(|typer| typer.type_of_key(Key::Name(binding.name)));
            let line = self.binding_line(
                Some(binding.name),
                ty.as_ref(),
                &binding.value,
                glossary.as_ref(),
                host,
            );
            show_result(self.engine(), line, glossary.as_ref(), host);
        }
        Ok(())
    }

    pub(super) fn why(&mut self, name: &str, host: &mut dyn Host) -> Done {
        match name {
            "" => self.explain(None, host),
            _ => self
                .engine()
                .rules_called(name)?
                .into_iter()
                .try_for_each(|rule| self.explain(Some(rule), host)),
        }
    }

    fn explain(&mut self, rule: Option<RuleId>, host: &mut dyn Host) -> Done {
        self.current.recent.shown = None;
        let engine = self.engine().clone();
        let glossary = self.glossary(host);
        let glossary = glossary.as_ref();
        let active = self.current.active()?;
        let run = &active.run;
        let now = active.run.configuration();
        let (sentence, derivation) = match (rule, run.step().checked_sub(1)) {
            (Some(rule), _) if engine.role_of(rule) != JudgmentRole::Step => (
                Some(Explanation::NotAStepRule {
                    rule: engine.rule(rule).name.to_string(),
                }),
                None,
            ),
            (Some(rule), _) => steps::why_rule(&engine, &now, rule, glossary)
                .map(|(sentence, derivation)| (Some(sentence), derivation))?,
            (None, before)
                if active.status == Status::Stuck
                    || (active.status == Status::Waiting && before.is_none()) =>
            {
                host.show(Reply::Explanation(steps::stuck(&engine, &now, glossary)));
                return Ok(());
            }
            (None, Some(before)) => (None, run.at(before).next_derivation()?),
            (None, None) if active.status.is_final() => {
                (Some(Explanation::FinishedAsItStood), None)
            }
            (None, None) => (Some(Explanation::NoStepYet), run.next_derivation()?),
        };
        let waiting = rule.is_none() && active.status == Status::Waiting;
        if let Some(sentence) = sentence {
            host.show(Reply::note(sentence));
        }
        match (derivation, host.size()) {
            (Some(derivation), Some(size)) => {
                host.show(Reply::Tree(why::fitted(
                    &engine,
                    &derivation,
                    size,
                    self.style(host).with_glossary(glossary),
                )?));
                self.remember(Subject::Derivation(derivation.into()));
            }
            (derivation, _) => drop(self.show_proof(derivation.map(Proof::from), host)?),
        }
        if waiting {
            host.show(Reply::note(Explanation::NextStepReads));
        }
        Ok(())
    }

    pub(super) fn type_of(&mut self, source: &Rc<Source>, host: &mut dyn Host) -> Done {
        let program = syntax::one_program(self.engine(), source)?;
        self.current.recent.last_typed = Some(program.clone());
        let ty = self
            .current
            .checked_type(&program)?
            .ok_or_else(|| self.engine().lacks(Note::Types))?;
        host.show(Reply::Line(
            self.engine().printer(self.style(host)).doc(&ty),
        ));
        // A term that is too large for its derivation to be kept still has its type.
        if let Ok((Some(proof), _)) = self.typing_of(&self.current.placed(&program)) {
            self.remember(Subject::Derivation(proof));
        }
        Ok(())
    }

    fn typing_of(&self, subject: &Configuration) -> Result<Searched<Term>, Diagnostic> {
        let typer = self
            .current
            .typer(subject, &self.current.bindings_in(subject.term()))?;
        let mut typer = typer.ok_or_else(|| self.engine().lacks(Note::Types))?;
        Ok(types::derive(self.engine(), &mut typer, subject.term())?)
    }

    /// What a command with no program is about: a paused run as it stands, or a finished one at its start.
    fn run_as_subject(&mut self) -> Result<Configuration, Diagnostic> {
        let active = self.current.active()?;
        Ok(
            if matches!(active.status, Status::Value(_) | Status::Exception) {
                active.run.at(0).configuration()
            } else {
                active.run.configuration()
            },
        )
    }

    pub(super) fn derive(&mut self, argument: Option<&Rc<Source>>, host: &mut dyn Host) -> Done {
        let engine = self.engine().clone();
        let state = self.current.present();
        if let Some(source) = argument
            && let Some(mut question) = syntax::question(&engine, source, &state)?
        {
            self.current.close_question(&mut question)?;
            let (proof, outputs) = answer(&engine, &question, &state)?;
            let rows = self.show_proof(proof, host)?;
            let inference = answer::inference(&engine, &question, &state, self.style(host))?;
            self.show_inference(inference, rows, host);
            return outputs.map(drop);
        }
        engine
            .semantics
            .typing
            .ok_or_else(|| engine.lacks(Note::Types))?;
        let program = match argument {
            Some(source) => Some(syntax::one_program(self.engine(), source)?),
            None if self.current.paused().is_some() => None,
            None => self.current.recent.last_typed.clone(),
        };
        let subject = match &program {
            Some(program) => self.current.placed(program),
            None => self.run_as_subject()?,
        };
        let (proof, ty) = self.typing_of(&subject)?;
        let rows = self.show_proof(proof, host)?;
        if let Some(mut typer) = self
            .current
            .typer(&subject, &self.current.bindings_in(subject.term()))?
        {
            let inference = Inference::of(&engine, &mut typer, subject.term(), self.style(host))?;
            self.show_inference(inference, rows, host);
        }
        ty.map(drop)
    }

    /// The start of a program that a command uses without making it the run.
    pub(super) fn checked_start(
        &mut self,
        source: &Rc<Source>,
        host: &mut dyn Host,
    ) -> Result<(Configuration, Program), Diagnostic> {
        let program = syntax::one_program(self.engine(), source)?;
        Ok((
            self.prepare(&program, None, host)?.run.configuration(),
            program,
        ))
    }

    pub(super) fn big_step(&mut self, source: &Rc<Source>, host: &mut dyn Host) -> Done {
        let engine = self.engine().clone();
        let (start, _program) = self.checked_start(source, host)?;
        let (proof, results) = steps::big_step(&engine, &start)?;
        self.show_proof(proof, host)?;
        let glossary = self.glossary(host);
        match results {
            Ok(results) => {
                let line = self.binding_line(None, None, results.result(), glossary.as_ref(), host);
                host.show(Reply::Line(line));
            }
            Err(report) => host.show(Reply::Report(report)),
        }
        Ok(())
    }

    pub(super) fn compile(&mut self, source: &Rc<Source>, host: &mut dyn Host) -> Done {
        let engine = self.engine().clone();
        let target = engine
            .target
            .clone()
            .ok_or_else(|| engine.lacks(Note::Compiler))?;
        let (start, _program) = self.checked_start(source, host)?;
        let compiled = summary::compile(&engine, start.term())?;
        let code = Source::new(
            "code",
            &summary::code_text(&engine, &compiled.code, Style::WHOLE),
        );
        let parts = target
            .parse_parts(&code, code.whole().range())
            .map_err(|fault| fault.diagnose(&target.grammar))?;
        host.show(Reply::Table(summary::listing(
            &engine,
            &compiled,
            self.style(host),
        )?));
        self.switch_to(target.clone(), host)?;
        self.current.begin(Active {
            source: Some(code),
            ..Active::new(&target, &self.current.state.with_parts(&parts))
        });
        host.say(Note::NowInTarget {
            language: target.name.clone(),
            source: engine.locator.clone(),
        });
        self.show_present(host)
    }

    pub(super) fn graph(&mut self, argument: Option<&Rc<Source>>, host: &mut dyn Host) -> Done {
        let start = match argument {
            Some(source) => self.checked_start(source, host)?.0,
            None => self.run_as_subject()?,
        };
        let graph = Graph::explore(
            self.engine(),
            &start,
            self.settings.limit.unwrap_or(limits::GRAPH_CONFIGURATIONS),
        );
        let (headline, outcomes) = summary::graph(self.engine(), &graph, self.style(host));
        host.show(Reply::Line(headline));
        host.show(Reply::Table(outcomes));
        if let Some(limit) = graph.limit.clone() {
            host.show(Reply::Report(
                Diagnostic::new(limit).with_severity(Severity::Limit),
            ));
        }
        self.remember(Subject::Graph(Rc::new(graph)));
        Ok(())
    }

    pub(super) fn rules(&mut self, names: &str, host: &mut dyn Host) -> Done {
        let names: Vec<&str> = names
            .split([' ', ','])
            .filter(|name| !name.is_empty())
            .collect();
        let rules = self.engine().select_rules(&names)?;
        host.show(Reply::Rules(Sheet::new(
            self.engine(),
            &rules,
            self.style(host),
        )));
        self.remember(Subject::Rules(rules));
        Ok(())
    }

    pub(super) fn syntax(&mut self, host: &mut dyn Host) -> Done {
        host.show(Reply::Table(summary::syntax(
            self.engine(),
            self.style(host),
        )));
        Ok(())
    }
}
