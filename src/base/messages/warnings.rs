//! What is accepted, but probably not meant. The sentences are in `en/warnings.ftl`.

messages! {
    pub enum Warning {
        ReplacesOtherForm { rule: String, conclusion: String },
        ReplacesOtherJudgment { rule: String, conclusion: String },
        UndeclaredBinder { rule: String, name: String, scope: String },
        MisleadingIndentation { form: String, keyword: String },
        UnrankedTypes { one: String, other: String },
        AsksItself { rule: String },
        UnknownMiddle { rule: String, name: String },
        StepsInPlace { rule: String, name: String },
        DroppedResult { rule: String, name: String },
    }
}
