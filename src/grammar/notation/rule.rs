//! One named rule, once its names are looked up.

use crate::grammar::expr::Expr;

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub body: Expr,
    pub is_built_in: bool,
    /// It counts as one terminal: nothing is skipped inside it, and a tree shows only its text.
    pub is_token: bool,
}
