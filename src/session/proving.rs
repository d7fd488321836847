//! `:prove`.

use super::{Done, Host, Reply, Session};
use crate::base::UsageError;
use crate::document::Subject;
use crate::proofs::{Proofs, Request, Verdict};

impl Session {
    /// The argument is the names of theorems, and perhaps `--case RULE` among them.
    pub(super) fn prove(&mut self, argument: &str, host: &mut dyn Host) -> Done {
        let engine = self.engine().clone();
        let argument = argument.replace("--case=", "--case ");
        let mut names: Vec<&str> = argument.split_whitespace().collect();
        if names.iter().any(|word| word.starts_with("--format")) {
            return Err(UsageError::ProveHasNoFormat.into());
        }
        let mut case = None;
        if let Some(at) = names.iter().position(|word| *word == "--case") {
            case = Some(*names.get(at + 1).ok_or(UsageError::CaseNeedsRule)?);
            names.drain(at..at + 2);
        }
        let request = Request::new(&engine, &names, case)?;
        let proofs = Proofs::find(&engine, request, &mut |theorem, done, total| {
            host.show(Reply::Progress(theorem.name(), done, total))
        })?;
        host.show(Reply::Proofs(engine, proofs.reports.clone()));
        let refuted = proofs
            .reports
            .iter()
            .find_map(|report| match &report.verdict {
                Verdict::Fails(found) => Some((report.theorem, found)),
                _ => None,
            });
        if let Some((theorem, found)) = refuted {
            self.offer_counterexample(theorem.name(), &found.configuration, host)?;
        }
        self.remember(Subject::Proofs(proofs));
        Ok(())
    }
}
