# Matches that nest, under each output option.
$ printf '%s\n' 'a = f(f(1, 2), // f(no, no)' '      f(3, 4));' 'g(5);' 'f(6, 7);' > n.c
$ kgrep -no --code 'f($A, $B)' n.c
1:f(f(1, 2), // f(no, no)
2:      f(3, 4))
1:f(1, 2)
2:f(3, 4)
4:f(6, 7)
$ kgrep -bo --code 'f($A, $B)' --replace '$B+$A' n.c
4:4+3+2+1
6:2+1
34:4+3
50:7+6
$ kgrep -n --code 'f($A, $B)' --replace '[$A $B]' n.c
1:a = [[1 2] [3 4]];
4:[6 7];
$ kgrep --vimgrep --code 'f($A, $B)' n.c
n.c:1:5:a = f(f(1, 2), // f(no, no)
n.c:1:7:a = f(f(1, 2), // f(no, no)
n.c:2:7:      f(3, 4));
n.c:4:1:f(6, 7);
$ kgrep --color=always -m1 --code 'f($A, $B)' n.c | sed 's/\x1b\[[0-9;]*m\x1b\[K/|/g'
a = |f(f(1, 2), // f(no, no)|
|      f(3, 4))|;
$ kgrep --excerpt 1 --code 'f($A, $B)' n.c
… f(f(1, 2), // f(no, no)
      f(3, 4));
f(6, 7);
$ kgrep -c --code 'f($$$)' n.c; kgrep -v --code 'f($$$)' n.c; kgrep -nB1 --code 'f(6, $_)' n.c
3
g(5);
3-g(5);
4:f(6, 7);
$ kgrep -no --code 'f($A, $B)' --and 3 n.c; kgrep -n --code 'f($A, $B)' --not 3 n.c
2:      f(3, 4))
2:f(3, 4)
1:a = f(f(1, 2), // f(no, no)
4:f(6, 7);
$ kgrep --json --code 'g($A)' --replace 'h($A)' n.c | sed -n 's/.*"submatches"://p'
[{"match":{"text":"g(5)"},"replacement":{"text":"h(5)"},"start":0,"end":4,"holes":{"A":{"value":{"text":"5"},"start":2,"end":3}}}]}}
$ kgrep -ic --code 'G($A)' n.c; kgrep -Sc --code 'G($A)' n.c; kgrep -xc --code 'g($A);' n.c; kgrep -xc --code 'g($A)' n.c
1
0
1
0
[1]

# An empty list takes a comma of the replacement with it.
$ echo 'f(a); f(a, b, c)' | kgrep --code 'f($A, $$$R)' --replace 'g($$$R, $A, $$$R)'
g(a); g(b, c, a, b, c)

# Each file is read in its own language, unless --lang names one.
$ for name in l.c l.py l.txt; do echo 'f(1) # f(2) // f(3)' > $name; done; kgrep -o --code 'f($A)' l.*
l.c:f(1)
l.c:f(2)
l.py:f(1)
l.txt:f(1)
l.txt:f(2)
l.txt:f(3)
$ kgrep -o --lang py --code 'f($A)' l.c
f(1)
$ kgrep -o --lang toml --code 'f($A)' l.py | wc -l; kgrep --lang nope --code 'f($A)' l.c 2>&1 | cut -c-50
3
kgrep: --lang: no language is named nope; there ar
$ echo '$this->f($x);' | kgrep --lang php --code '$this->f($A)' --replace '$this->g($A)'
$this->g($x);

# A start that runs out of budget costs its own line.
$ { echo 'f(a, a, z)'; echo "f($(printf 'x, %.0s' {1..500}) y)"; } > hard.c; kgrep --budget 50000 --code 'f($$$, $A, $$$, $A, z)' hard.c
kgrep: hard.c:2: gave up on this line after 50000 steps: raise --budget
f(a, a, z)
[2]

# --within keeps to lines, and goes with groups, grammars and --multiline.
$ printf '%s\r\n' 'x = "a1"; /* a2' 'a3 */ a4; // a5' > w.c
$ for place in code comments strings; do kgrep -no --within $place 'a([0-9])' --replace '$1' w.c; done
2:4
1:2
2:3
2:5
1:1
$ kgrep -c --within comments 'a2\sa3' w.c; kgrep -c --multiline --within comments 'a2\sa3' w.c
0
2
$ kgrep --json --within comments 'a[0-9]' w.c | sed -n 's/.*"line_number":\([0-9]*\).*/\1/p'
1
2
$ kgrep -o --within code --rule '"a" /[0-9]/' w.c
a4

# A rule is captured at its first use, without what %skip has passed.
$ echo 'a = b, c = (d)' | kgrep --rule 'all = pair "," pair %skip / /' --rule 'pair = name "=" (name | parens) name = /\w/' --replace '<${pair}|$name|${balanced}|${string}>'
<a = b|a|d|>
$ echo 'k :  v' | kgrep --rule '%skip / / s = "k" ":" value value = "v"' --replace '<$value>'
<v>

# Mistakes.
$ kgrep --code 'f($A, $B)' --not 'g($A)' n.c
kgrep: --and and --not take a regular expression, which has no holes
    g($A)
      ^
[2]
$ kgrep --code 'f(g($A)' n.c
kgrep: --code: this ( is never closed
    f(g($A)
     ^
[2]
$ kgrep --code 'f($A)' --replace 'g($A, $B)' --write n.c
kgrep: --replace: the pattern has no hole named B; write $$ for a dollar sign
    g($A, $B)
          ^
[2]
$ kgrep --rule parens --replace '$1' n.c
kgrep: --replace: the grammar uses no rule named 1; write $$ for a dollar sign
    $1
    ^
[2]
$ kgrep f --replace g --write -v n.c; echo f | kgrep f --replace g --diff; kgrep --lang c f n.c
kgrep: --write does not go with -v
kgrep: --diff works on files, not on standard input: name a file or a folder
kgrep: --lang says how to read code for --code or --within; -t chooses files by type
[2]

# Only the selected lines are rewritten.
$ printf 'a 1\na 2\na 3\na 4\n' > s; kgrep a --not 2 -m2 --replace b --write s; cat s
kgrep: rewrote 1 file
b 1
a 2
b 3
a 4
