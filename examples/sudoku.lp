% Sudoku. A puzzle gives clue(Row, Column, Digit).
digit(1..9).

% Each cell holds one digit, which is that of its clue if it has one.
1 { cell(R,C,D) : digit(D) } 1 :- digit(R), digit(C).
cell(R,C,D) :- clue(R,C,D).

% Each digit is once in each row, in each column and in each box.
:- digit(R), digit(D), not 1 { cell(R,C,D) } 1.
:- digit(C), digit(D), not 1 { cell(R,C,D) } 1.
:- B = 0..8, digit(D), not 1 { cell(R,C,D) : (R-1)/3*3 + (C-1)/3 = B } 1.

#show cell/3.
