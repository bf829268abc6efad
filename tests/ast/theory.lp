#theory t {
  e { - : 2, unary; + : 1, binary, left; ** : 3, binary, right; not : 0, unary; ;; : 0, binary, left };
  none { };
  &a/0 : e, { <=, = }, e, any; &a/1 : e, { }, none, head; &b/0 : e, body; &c/0 : none, directive
}.
{ p(1..2) }.
&a { x + y ** -2, f(X, g()) : p(X); [1], {a, "s"}, (), (a,), (a, #sup); : p(1;2) } <= (1 + 2) + 3.
&a(1;2) { not a ;; (b) } :- &b, &a { - - 1 } = x.
&c { }.
