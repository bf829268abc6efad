% Each sort of node, and each way to write it.
#const n = 2.  #const m = (n,f(-n)). [override]
d(1..n).  -e(1;2).  t((a,;b,c;),(),(,),(1),"s\"",#inf,-a,- -1,f()).
u(-X,~X,|X;-X|,X+1*2,(X-1)**2,X/2\3,X^1?2&3,@f(X;),m) :- d(X).
{ p(X) : d(X), not -e(X+1); q } 2.  %* a %* nested *% block *%
1 <= #sum+ { X,a : r(X) : d(X); : s } < 3 :- not not q.
a ; b : q | not c :- p(1;2).
c :- p(X) : d(X); q : ; 1 < 2 <= n, not #false, d(_).
:- not 0 #count { X : p(X); (1;2) : q } != 4, { a; b } > 1, % inside
   #min { 1 } = #sup.
#minimize { X@1,a : p(X); 2 : q }.  #maximize { 1@2 : a }.  :~ c. [1]
#external x(1..2) : q. [true]  #external y.  #defined -z/1.
#edge (1,2;2,1) : a, c.  #heuristic a : q. [1,sign]  #heuristic q. [1@2,level]
#project p/1.  #project a : q.  #show.  #show p/1.  #show -e/1.  #show f(X) : r(X).  #show u/9.
#program step(k, l).  later(k+l).
