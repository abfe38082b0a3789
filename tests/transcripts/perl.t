# The first alternative that matches wins, and a repeat may be lazy or possessive.
$ echo 'forest' | kgrep -oP 'for|forest'; echo 'forest' | kgrep -o 'for|forest'
for
forest
$ echo '<a><b>' | kgrep -oP '<.+?>'
<a>
<b>
$ echo 'xxy' | kgrep -cP 'x*+x|(?>x|xx)y$'; echo 'xx' | kgrep -cP 'x*+x'
1
0
[1]

# Lookaround of any length, nested too, and \K.
$ echo 'GET /a 200 13ms; POST   /b 500 7ms' > log; kgrep -oP '(?<=POST\s+)\S+' log
/b
$ kgrep -oP '/\w(?= (?!200)\d+)' log
/b
$ kgrep -obP '\d{3} \K\d+' log
11:13
31:7

# Flags, quoting and escapes, inside brackets too.
$ kgrep -oP '(?xi) post \h+ \Q/B\E  # the path' log
POST   /b
$ kgrep -oP '[\d\s]+(?-i:ms);' log
 200 13ms;
$ printf 'a\tβ\n' | kgrep -cP '\A\x61\cI\p{Greek}\z'
1
$ echo 'x_1 ß2' | kgrep -oP '\p{Xan}{2}'
ß2
$ printf 'a\nb\0' | kgrep -zcP 'a\Rb\Z'; printf 'a\nb\0' | kgrep -zcP '(?m)^b'; printf 'a\nb\0' | kgrep -zcP 'a.b'
1
1
0
[1]

# Backreferences by number, by distance and by name.
$ echo "'a' \"b' \"c\"" | kgrep -oP "(?<quote>['\"])\\w\\k<quote>"
'a'
"c"
$ printf 'abba\nabab\n' | kgrep -P '(.)(.)\g{-1}\1'
abba

# What takes a backtracker for ever.
$ printf 'x%.0s' {1..5000} | kgrep -cP '^(x+x+)+y|(?=(x*)*y)'
0
[1]

# Recursion, conditions, branch reset, verbs and extended classes.
$ echo '<a<b>> <c' | kgrep -oP '<(?:[^<>]|(?0))*>'
<a<b>>
$ printf '[x]\nx\n[x\n' | kgrep -xP '(\[)?x(?(1)])'
[x]
x
$ echo 'k=1 k:b' | kgrep -oP '(?|k=(\d)|k:(\w))' --replace '$1'
1
b
$ echo "if 'if' if" | kgrep -obP "'.*?'(*SKIP)(*F)|if"
0:if
8:if
$ echo 'strength' | kgrep -oP '(?[ [a-z] - [aeiou] ]){ 4, }'
ngth
$ printf 'e\xcc\x81x\n' | kgrep -cP '^\X{2}$'; echo 'pаypal paypal' | kgrep -oP '\b(*sr:\w+)\b'
1
paypal
$ kgrep --explain -P '(a(?1)?b)' | kgrep -o 'because the pattern has a recursive call'
because the pattern has a recursive call

# (*ACCEPT) ends a call for good, and does not get around (*NOTEMPTY).
$ printf 'ab\nabc\n' | kgrep -P '^(?(DEFINE)(..(*ACCEPT)|...))(?1)$'
ab
$ printf 'a\nb\n' | kgrep -P '(*NOTEMPTY)a?(*ACCEPT)c'
a

# (?r) keeps the Kelvin sign from k, also in a reference. After (*UCP), bytes have Latin-1's cases.
$ printf 'k K\nk \xe2\x84\xaa\n' | kgrep -nP '(?ir)(k) \1'
1:k K
$ printf '\xc1\xe1\n' | LC_ALL=C grep -cP '(*UCP)(?i)^(\xe1)\1'
1

# No line starts after a final newline. After (*CRLF), a lone LF is no newline.
$ printf 'a\n\0a\n\nb\0' | grep -zcP '(?m)^$'
1
$ printf 'a\nb\0a\r\nb\0' | grep -zcP '(*CRLF)a.+b'; printf 'a\nb\0a\r\nb\0' | grep -zcP '(*CRLF)(?m)^b'
1
1

# Recursion that reads nothing is an error. Under grep's names, mistakes have PCRE2's words.
$ kgrep -P '(?R)a' log
kgrep: recursive call could loop indefinitely
    (?R)a
    ^
[2]
$ grep -P '(a)(?2)' log
grep: reference to non-existent subpattern
[2]
$ grep -P '[\w-.]' log
grep: invalid range in character class
[2]
$ grep -P '\u00e9' log
grep: PCRE2 does not support \F, \L, \l, \N{name}, \U, or \u
[2]
$ grep -P '(?<1st>a)' log
grep: subpattern name must start with a non-digit
[2]

# What is not supported is refused by name.
$ grep -P '\p{bc=AL}' log
grep: the property Bidi_Class is not supported
[2]
$ kgrep 'a(?!b)' log
kgrep: this kind of group is Perl syntax: add -P
    a(?!b)
     ^
[2]
$ grep -P -e a -e b log
grep: the -P option only supports a single pattern
[2]

# --replace.
$ kgrep '([0-9]+) ([0-9]+)ms' --replace '$2 ms ($1)' log
GET /a 13 ms (200); POST   /b 7 ms (500)
$ kgrep -oP '(?<verb>[A-Z]+) +(\S+)' --replace '$$${verb}_$2=[$0]' log
$GET_/a=[GET /a]
$POST_/b=[POST   /b]
$ echo 'ab b' | kgrep '(a)?b' --replace '<$1>'
<a> <>
$ echo abc | kgrep '(a|ab)(c|bc)?' --replace '$1,$2'
a,bc
$ seq 3 | kgrep -C1 2 --replace two
1
two
3
$ kgrep '(GET)' --replace '${verb}' log
kgrep: --replace: the pattern has no group verb; write $$ for a dollar sign
    ${verb}
    ^
[2]

# --and and --not share the syntax and -i, -w and -x. Only the main pattern's matches are shown.
$ printf '%s\n' 'open file' 'Open socket' 'reopen file' 'open file, close' > calls
$ kgrep open --and file --not close calls
open file
reopen file
$ kgrep -iw open --not fil --not close calls
open file
Open socket
$ kgrep -vn open --and file --not close calls
2:Open socket
4:open file, close
$ kgrep -o '^\w+' --and socket calls
Open
$ kgrep -F open --and . calls
[1]
$ kgrep open --not 'a(' calls
kgrep: this parenthesis is never closed
    a(
     ^
[2]
