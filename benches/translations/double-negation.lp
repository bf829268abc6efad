% A dominating set that is guessed and spread through `not not`.
chosen(V) :- node(V), not not chosen(V).
covered(V) :- chosen(V).
covered(V) :- arc(U,V,_), covered(U), not not chosen(U).
:- node(V), not covered(V).
#minimize { 1,V : chosen(V) }.
