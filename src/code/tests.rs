//! Each language's lexing and each shape of hole by example, and then random text.

use super::checks::{check_lexing, check_search};
use super::*;
use crate::grammar::random::Random;

fn language(name: &str) -> &'static Language {
    Language::named(name).unwrap()
}

fn search(name: &str, pattern: &str, text: &str, budget: u64) -> (Matches, usize) {
    let pattern = Pattern::new(pattern.as_bytes(), Some(language(name))).unwrap();
    let matches = Searcher::new(&pattern, budget).find(text.as_bytes(), language(name)).unwrap();
    (matches, pattern.names().len())
}

#[track_caller]
fn finds(name: &str, pattern: &str, text: &str, expected: &[&str]) {
    let (matches, _) = search(name, pattern, text, u64::MAX);
    let found: Vec<&str> = matches.spans.into_iter().map(|span| &text[span]).collect();
    assert_eq!(found, expected, "{pattern} in {name}");
}

/// Each match is given by its holes, joined by `|`.
#[track_caller]
fn binds(name: &str, pattern: &str, text: &str, expected: &[&str]) {
    let (matches, names) = search(name, pattern, text, u64::MAX);
    let holes: Vec<&str> = matches.holes.into_iter().map(|hole| &text[hole.unwrap()]).collect();
    let found: Vec<String> = holes.chunks(names).map(|holes| holes.join("|")).collect();
    assert_eq!(found, expected, "{pattern} in {name}");
}

/// In each text the calls `f(1)`, `f(2)` and so on are code, and each `f(0)` is not.
#[test]
fn each_language_hides_its_comments_and_strings() {
    let texts = [
        ("c", "/* f(0) ( */ f(1); // f(0) \\\n f(0)\n '\"'; f(2); 1'000; f(3); L\"\\\" f(0)\"; ')'; f(4);"),
        ("cpp", "R\"x( )\" f(0) )x\"; f(1); u8R\"(\nf(0))\"; 0xF'F; f(2); '\\''; f(3);"),
        (
            "rust",
            "/* /* */ f(0) */ f(1); r##\"\"# f(0)\"##; &'a f(2); '\"'; f(3); 'é'; r\"\\\"; f(4); \"\nf(0)\"; r#fn",
        ),
        ("go", "`\\`; f(1); `\nf(0)`; '\"'; f(2) // f(0)"),
        ("java", "\"\"\"\n\" f(0)\n\"\"\"; f(1); '\"'; f(2);"),
        (
            "cs",
            "@\"\\\"; f(1); @\"\"\" f(0)\"; $\"{{f(0)}} {f(2):f(0)}\"; \"\"\"\" \"\"\" f(0) \"\"\"\"; $@\"{f(3)}\";",
        ),
        ("kotlin", "\"f(0) ${f(1) + \"${f(2)}\"}\"; \"\"\"\\\"\"\"; f(3) /* /* */ f(0) */"),
        ("swift", "\"f(0) \\(f(1))\"; #\"\" f(0)\"#; \"\"\"\nf(0)\n\"\"\"; #if f(2)"),
        (
            "js",
            "/f(0)[/)]/g; a / f(1) / b; `f(0) ${f(2) + `${{a: f(3)}}`} f(0)`; return /f(0)/; x++ / f(4) / 2",
        ),
        ("ts", "const x = <T,>(a: Map<T, '>'>) => f(1); if (a) /f(0)/.test(b); <a>{f(2)}</a> + <b/>"),
        ("py", "'''\n' f(0)'''; r'\\' f(0)'; F\"{{f(0)}} {f(1):#x} {f(2)!r:>{f(3)}}\"; a // f(4) # f(0)"),
        (
            "ruby",
            "=begin\nf(0)\n=end\n\"#{f(1)} f(0)\"; %w(( ) f(0)); a % f(2); g(<<~A, <<'B')\n f(0) ' #{f(3)}\n A\n#{f(0)}\nB\n$'; f(4); split /f(0)/",
        ),
        (
            "php",
            "it's f(0) <?php f(1); # f(0)\n#[f(2)]\n<<<A\nf(0) {$a[f(3)]}\nA; f(4) ?> f(0) ' <?= f(5) ?> f(0)",
        ),
        (
            "sh",
            "echo $# a#b \\' f(1) '\\' f(2) \"f(0) $(f(3))\" # f(0)\ncat <<-EOF\n' f(0)\n\tEOF\n$((1 << 2)) f(4) <<< a f(5)",
        ),
        ("sql", "'it''s f(0) \\' f(1) -- f(0)\n$a$ ' f(0) $a$ $1, f(2) /* f(0) */ $$f(0)$$"),
        ("lua", "--[==[ ]]\nf(0) ]==] f(1) [[\nf(0)]] t[f(2)] -- f(0)"),
        ("json", "{\"f(0)\\\"\": f(1)} // f(0)"),
    ];
    assert_eq!(texts.len() + 1, Language::all().len());
    for (name, text) in texts {
        let calls = (1..).map(|number| format!("f({number})")).take_while(|call| text.contains(call));
        let calls: Vec<String> = calls.collect();
        finds(name, "f($A)", text, &Vec::from_iter(calls.iter().map(String::as_str)));
    }
}

#[test]
fn a_file_is_known_by_its_name() {
    let name_of = |path: &str| Language::of_file(path.as_ref()).name;
    assert_eq!(
        ["a/b.rs", "c.py.gz", "Gemfile", "x.rs/notes"].map(name_of),
        ["Rust", "Python", "Ruby", "plain text"]
    );
}

#[test]
fn a_stray_bracket_or_quote_costs_only_what_touches_it() {
    finds("c", "f($A)", "{ f(1; f(2); } f(3)); f(4]); f(5);", &["f(2)", "f(3)", "f(5)"]);
    finds(
        "c",
        "f($A)",
        "g({ f(1)); }, f(2)); f(\"a);\nf(3); don't f(4);\n/* f(5)",
        &["f(1)", "f(2)", "f(3)", "f(4)", "f(5)"],
    );
    finds("js", "f($A)", "f(1); `${ f(2); \nf(3)", &["f(1)", "f(2)", "f(3)"]);
}

#[test]
fn an_argument_is_whole() {
    binds("c", "f($A, $B)", "f(a ? b : c, (struct s){1, 2},)", &["a ? b : c|(struct s){1, 2}"]);
    binds(
        "rust",
        "f($A)",
        "f(|a, b| a | b); f(Map::<K, Vec<V>>::new()); f(a < b, c > d)",
        &["|a, b| a | b", "Map::<K, Vec<V>>::new()"],
    );
    binds("py", "f($A)", "f(lambda a, b: a); f(x for x in y); f()", &["lambda a, b: a", "x for x in y"]);
    binds("py", "$A if $B else $C", "[a if b else c for a in d]", &["a|b|c"]);
    binds("java", "f($A)", "f(Maps.<K, V>of())", &["Maps.<K, V>of()"]);
    binds("rust", "Vec<$T>", "Vec<Vec<u8>>", &["Vec<u8>", "u8"]);
}

#[test]
fn a_list_may_be_empty_and_then_needs_no_comma() {
    binds("c", "f($A, $$$R)", "f(); f(x); f(x, y, z,)", &["x|", "x|y, z"]);
    binds("c", "f($$$R, 0)", "f(0); f(1, 2, 0); f(1 + 0)", &["", "1, 2"]);
    binds("c", "f(1, $$$R, 2)", "f(1, 2); f(1, 3, 2)", &["", "3"]);
}

#[test]
fn a_list_keeps_its_comments() {
    binds("c", "if (a) { $$$B }", "if (a) { /* one */ b; // two\n }", &["/* one */ b; // two\n"]);
}

#[test]
fn a_chain_is_one_operand() {
    binds(
        "rust",
        "$X.unwrap()",
        "1 + -a::b(c)?[0].unwrap().d.unwrap()",
        &["a::b(c)?[0].unwrap().d", "a::b(c)?[0]"],
    );
    binds(
        "rust",
        "$X.len()",
        "if x { y }\nvec![1].len(); P { a }.len(); match x { _ => y }.len()",
        &["vec![1]", "P { a }", "match x { _ => y }"],
    );
    binds(
        "js",
        "$X.f()",
        "a\n  .b()\n  .f()\nnew C(1).f(); if (x) (y).f()",
        &["a\n  .b()", "new C(1)", "(y)"],
    );
    binds("py", "$X.f()", "a\n(b).f()\nreturn [c].f()", &["(b)", "[c]"]);
}

#[test]
fn a_path_may_start_at_the_root_or_with_a_type() {
    let receivers = [
        "::core::char::from_u32(i)",
        "<[u8; 4]>::try_from(b)",
        "<T as Parse<u8>>::parse(s)",
        "crate::f::<{ N + 1 }, _>(x)",
        "p.get::<\n    A,\n    { id!(b) },\n>()",
    ];
    for receiver in receivers {
        for before in ["", "f(); ", "{ a }\n", "let x = ", "return ", "a < "] {
            binds("rust", "$X.unwrap()", &format!("{before}{receiver}.unwrap()"), &[receiver]);
        }
    }
    binds("cpp", "$A == $B", "if (::f(a) == ::std::npos) ;", &["::f(a)|::std::npos"]);
    binds("cpp", "f($A)", "f(a <b, c> d); f(a <b> ::c)", &["a <b> ::c"]);
    binds("cpp", "$X.f()", "A<1 - 2>::b().f()", &[]);
    binds("py", "$X.f()", "a[::b.f()]", &["b"]);
}

#[test]
fn an_operand_reaches_as_far_as_precedence_lets_it() {
    binds("c", "$A == $B", "x = !a + 1 == *b * 2 && c", &["!a + 1|*b * 2"]);
    binds("c", "$A + $B", "a + b + c", &["a + b|c", "a|b"]);
    binds("c", "if ($A && $B)", "if (a > 1 && b) ; if (a && b || c) ;", &["a > 1|b"]);
    binds("c", "sizeof(*$P)", "sizeof(*p->q) sizeof(*p + 1)", &["p->q"]);
    binds("py", "$A is None", "not a.b is None or c is not None", &["a.b"]);
    binds("py", "not $A", "not a == b or c is not d or e not in f", &["a == b"]);
    binds("c", "-$A", "a - b * -c", &["c"]);
    binds("rust", "$A && $B", "any(|x| x.0 > 1. && y\n.1)", &["x.0 > 1.|y\n.1"]);
    finds("c", "a + 1", "b * a + 1; a + 1 * b; c = a + 1 - d", &["a + 1"]);
}

#[test]
fn a_value_ends_with_its_statement() {
    binds("c", "$A = $B", "if (x) *p = a + b, q.r = c ? d : e;", &["*p|a + b", "q.r|c ? d : e"]);
    binds("py", "$A = $B", "a, b = 1, (2,\n 3)\nc: int = 4\nd = 5", &["a, b|1, (2,\n 3)", "d|5"]);
    binds("js", "return $A", "return\nx\nreturn a +\n b\nc", &["a +\n b"]);
    binds("c", "#define $N $V", "#define A 1 + \\\n 2\nint b;", &["A|1 + \\\n 2"]);
    binds("rust", "if $C { $$$B }", "if let P { x } = p { a } if b {}", &["let P { x } = p|a", "b|"]);
    binds("c", "if ($C) $A else $B", "if (x) a(); else { b(); } c();", &["x|a();|{ b(); }"]);
}

#[test]
fn a_block_may_be_told_by_its_indentation() {
    let text = "try:\n  try:\n    a\n  except A:\n    b\nexcept B:\n  c\n  d\ne";
    binds(
        "py",
        "try:\n  $$$T\nexcept $E:\n  $$$H",
        text,
        &["try:\n    a\n  except A:\n    b|B|c\n  d", "a|A|b"],
    );
    binds("py", "for $X in $Y: $B", "for a, b in c or d:\n  e\n  f\ng", &["a, b|c or d|e\n  f"]);
}

#[test]
fn a_name_stands_for_the_same_tokens_each_time() {
    finds("c", "$A == $A", "a[ i ] == a[i]; a == a.b; b.a == a", &["a[ i ] == a[i]"]);
    finds("c", "f($_, $_)", "f(a, b)", &["f(a, b)"]);
}

#[test]
fn a_call_is_neither_a_method_nor_a_definition() {
    finds(
        "c",
        "f($$$)",
        "static int *f(int a);\nint f(void) { p->f(1); x = y *\n z * f(2); return f(3); }",
        &["f(2)", "f(3)"],
    );
    finds("js", "f($$$)", "class C { f(a) { f(1) } }", &["f(1)"]);
    finds("py", "f($$$)", "def f(a): self.f(1); f(2)", &["f(2)"]);
    finds("py", ".f($$$)", "self.f(1); f(2)", &[".f(1)"]);
}

#[test]
fn a_mistake_has_a_place() {
    let mistake = |text: &str| {
        let error = Pattern::new(text.as_bytes(), None).unwrap_err();
        (error.offset, error.message)
    };
    assert_eq!(mistake("g(f($A)"), (1, "this ( is never closed".into()));
    assert_eq!(mistake("f($A))"), (5, "this ) closes nothing".into()));
    assert_eq!(mistake("f(\"a)"), (2, "this \" is never closed".into()));
    assert_eq!(mistake(" $$$ ").1, "the pattern has no code to look for");
    assert!(mistake(&"$A ".repeat(2_000)).1.contains("limit"));
}

#[test]
fn a_pattern_is_not_read_in_a_language_that_would_take_its_end_for_a_comment() {
    let applies =
        |text: &str, name| Pattern::new(text.as_bytes(), None).unwrap().rule_for(language(name)).is_some();
    assert!(applies("$I--", "c") && !applies("$I--", "lua"));
    assert!(applies("$A // $B", "py") && !applies("$A // $B", "c"));
    assert!(applies("f() // a note", "c"));
}

#[test]
fn within_goes_by_where_a_match_lies() {
    let text = b"f(\"a\"); /* b */";
    let mut lexed = Lexed::default();
    lexed.read(text, language("c")).unwrap();
    let place = |span: std::ops::Range<usize>| {
        [Within::Code, Within::Comments, Within::Strings]
            .into_iter()
            .find(|&within| lexed.lies(within, text, span.clone()))
    };
    assert_eq!(
        [0..6, 0..3, 2..5, 7..12].map(place),
        [Within::Code, Within::Code, Within::Strings, Within::Comments].map(Some)
    );
    assert_eq!([3..6, 5..12].map(place), [None, None]);
}

/// Each start has a budget of a few steps here, so the work is linear in the number of tokens.
#[test]
fn ordinary_patterns_take_few_steps_on_deep_nesting() {
    let nested = format!("{}x{}", "f(1, ".repeat(100_000), ")".repeat(100_000));
    for pattern in ["f($A, $B)", "f($$$)", "f($A, $$$R)", "$F($$$)"] {
        let (matches, _) = search("js", pattern, &nested, 400);
        assert_eq!((matches.spans.len(), matches.given_up.len()), (100_000, 0), "{pattern}");
    }
}

#[test]
fn lists_side_by_side_do_not_multiply() {
    let text = format!("f({}y)", "x, ".repeat(2_000));
    let (matches, _) = search("c", "f($$$, x, $$$, x, $$$, z)", &text, 1_000_000);
    assert_eq!(matches, Matches::default());
}

#[test]
fn a_start_that_runs_out_of_budget_leaves_the_others() {
    let text = format!("f({}y); f(a, a, z)", "x, ".repeat(2_000));
    let (matches, _) = search("c", "f($$$, $A, $$$, $A, z)", &text, 100_000);
    assert_eq!((matches.given_up, matches.spans.len()), (vec![0], 1));
}

#[test]
fn any_text_lexes_and_the_search_equals_its_plain_twin() {
    let code = "a a b f f 1 , , , ; . = + * == ( ( ) ) [ ] { } \n if return not : -> < > ? ! ++ | new match";
    let noise = "\" ' ` / // /* */ # \\ ${ $( \\( #{ {$ f\" r#\" \"# <<A A %w( [[ ]] $$ R\"( \"\"\" <? ?> é 1'0 =begin \r @ $ -- :: >> >=";
    let holes = "$A $A $B $_ $$$ $$$R f a , ; . = + ( ) { } : if";
    let [code, noise, holes] = [code, noise, holes].map(|pieces| pieces.split(' ').collect::<Vec<_>>());
    let mut random = Random::with_seed(7);
    let mut found = 0;
    for round in 0..20_000 {
        let language = &Language::all()[round % Language::all().len()];
        let mut text = String::new();
        for _ in 0..random.below(60) {
            let pieces = if random.below(12) < round % 5 { &noise } else { &code };
            text += pieces[random.below(pieces.len())];
            text += ["", " "][random.below(2)];
        }
        let pattern: Vec<&str> = (0..1 + random.below(4)).map(|_| holes[random.below(holes.len())]).collect();
        check_lexing(text.as_bytes(), language);
        found += check_search(pattern.join(" ").as_bytes(), text.as_bytes(), language);
        check_search(text.as_bytes(), text.as_bytes(), language);
    }
    assert!(found > 5_000, "only {found} matches were compared");
}
