//! The panel that is projected: where the run is, its state, and the derivation of its last step.

use serde_json::{Value, json};

use super::analysis::Offsets;
use super::markup;
use crate::base::messages::fixed;
use crate::base::{Limit, Locale, Note};
use crate::engine::{Engine, Run, Status};
use crate::explain::store::{Extent, StoreView};
use crate::explain::trace::{Moment, Stage};
use crate::explain::view::{self, StepView};
use crate::explain::{Size, why};
use crate::render::{PAGE, html};
use crate::session::{Scene, Session};

const TERM_ROWS: usize = 12;
const DERIVATION_ROWS: usize = 26;

const STORE: Extent = Extent {
    cells: 40,
    elements: 40,
};

/// A derivation is set in smaller type than the term, so more of it fits across.
fn derivation_size(columns: usize) -> Size {
    Size {
        columns: columns * 3 / 2,
        rows: DERIVATION_ROWS,
    }
}

fn run_view(run: &Run, scene: &Scene, columns: usize) -> Value {
    let moment = Moment::with_arrival(run);
    let stage = Stage::new(
        &moment,
        run,
        scene.listing.as_deref(),
        scene.glossary.as_ref(),
    )
    .after(scene.leap.clone());
    let step = stage.marked_view();
    let term_size = Size {
        columns,
        rows: TERM_ROWS,
    };
    let tree = stage.derivation().ok().flatten().and_then(|found| {
        why::fitted(
            &run.engine,
            &found,
            derivation_size(columns),
            step.named(PAGE),
        )
        .ok()
    });
    let redex = stage
        .redex_in_source()
        .zip(scene.file)
        .map(|(range, file)| {
            let offsets = Offsets::of(file.written());
            [offsets.utf16(range.start), offsets.utf16(range.end)]
        });
    // A trace that lacks input ends there. This run will ask for it.
    let ending = match run.status() {
        Status::Waiting => Some(fixed("page", "waiting")),
        _ => stage.ending(),
    };
    json!({
        "step": moment.number,
        "isOfFile": scene.listing.is_some(),
        "reached": run.frontier(),
        "rules": html::code(&view::chain(&step.rules, columns)),
        "term": html::term(&step, term_size) + &html::abbreviations(&step, columns),
        "leap": step.leapt.map(|steps| format!("⟶* {}", Note::InSteps { steps })),
        "ending": ending,
        "redex": redex,
        "buffers": html::buffers(&step),
        "tree": tree.as_ref().map(markup::tree),
    })
}

fn store(session: &Session, scene: &Scene) -> Result<Option<String>, Limit> {
    let engine: &Engine = session.engine();
    if engine.semantics.store.is_none() {
        return Ok(None);
    }
    // The mark says "just changed" here, so a change of an earlier step has none.
    let mut memory = scene.memory.clone();
    let now = scene.run.map(Run::step);
    memory.last_change.take_if(|(step, ..)| Some(*step) != now);
    let view = StoreView::new(
        engine,
        &memory,
        STORE,
        PAGE.with_glossary(scene.glossary.as_ref()),
    )?;
    Ok(Some(html::titled_store(&fixed("page", "store"), &view)))
}

pub fn scene(session: &Session, columns: usize) -> Value {
    let columns = columns.clamp(20, 400);
    let engine = session.engine();
    let scene = session.scene();
    let shown = scene.derivation.and_then(|proof| {
        let size = derivation_size(columns);
        proof
            .tree_within(
                engine,
                PAGE.with_glossary(scene.glossary.as_ref()),
                Some(size),
            )
            .ok()
    });
    let at_rest = Moment {
        number: 0,
        configuration: scene.configuration.clone(),
        arrival: None,
    };
    json!({
        "prompt": session.prompt(),
        "locale": Locale::current().tag(),
        "language": {
            "name": engine.name,
            "locator": engine.locator,
            "isBuiltIn": engine.is_builtin(),
            "hasSteps": !engine.has_only_big_steps(),
            "hasCalls": engine.has_calls(),
            "source": engine.written_source(),
        },
        "file": scene.file.map(|file| json!({ "name": file.name, "text": file.written() })),
        "run": scene.run.map(|run| run_view(run, &scene, columns)),
        "store": store(session, &scene).unwrap_or(None),
        "buffers": html::buffers(&StepView::plain(engine, &at_rest)),
        "shown": shown.as_ref().map(markup::tree),
        "question": scene.question.as_ref().map(html::code),
    })
}
