//! The plain productions that most views of a grammar start from.

use super::greibach;
use crate::explain::{Error, Limit};
use crate::grammar::{Cfg, Grammar, MAX_SYMBOLS, NoNormalForm};

#[derive(Clone, Copy)]
pub enum Shape {
    Plain,
    Clean,
    Chomsky,
    Greibach,
}

pub fn productions(grammar: &Grammar, shape: Shape) -> Result<Cfg, Error> {
    let converted = Cfg::new(grammar).and_then(|plain| match shape {
        Shape::Plain => Ok(plain),
        Shape::Clean => plain.clean(),
        Shape::Chomsky => plain.chomsky(),
        Shape::Greibach => greibach::normal_form(&plain.clean()?),
    });
    converted.map_err(|reason| match reason {
        NoNormalForm::TooBig => {
            Error::TooBig(Limit { subject: "the normal form", most: MAX_SYMBOLS, unit: "symbols" })
        }
        NoNormalForm::Assertion => {
            Error::DoesNotApply(r"this view does not apply to a grammar with an assertion, such as ^ or \b")
        }
        NoNormalForm::ContextSensitive => Error::CONTEXT_SENSITIVE,
    })
}
