//! Every sort of node, with clingo's names for it and its fields, and in clingo's order.

super::typed::tree! {
    /// A parameter of a [`Program`] part.
    struct Id at location => visit_id { name: String }
    /// `X`, or the anonymous `_`.
    struct Variable at location => visit_variable { name: String }
    /// Any symbol. The parser makes one of a number, a string, a constant, `#inf` and `#sup`.
    struct SymbolicTerm at location => visit_symbolic_term { symbol: Symbol }
    /// `-argument`, `~argument` or `|argument|`
    struct UnaryOperation at location => visit_unary_operation {
        operator_type: UnaryOperator, argument: Box<Term>
    }
    /// `left + right`, or another operator.
    struct BinaryOperation at location => visit_binary_operation {
        operator_type: BinaryOperator, left: Box<Term>, right: Box<Term>
    }
    /// `left..right`
    struct Interval at location => visit_interval { left: Box<Term>, right: Box<Term> }
    /// `name(arguments)`, or if it is external `@name(arguments)`. A tuple has the empty name.
    struct Function at location => visit_function {
        name: String, arguments: Vec<Term>, external: bool
    }
    /// `(a;b)`. `f(1;2)` is a pool of two functions.
    struct Pool at location => visit_pool { arguments: Vec<Term> }
    /// `#true` or `#false`
    struct BooleanConstant => visit_boolean_constant { value: bool }
    /// A function, a pool of functions or a symbol, perhaps under a minus sign.
    struct SymbolicAtom => visit_symbolic_atom { symbol: Term }
    /// `term < X < Y`, with at least one guard.
    struct Comparison => visit_comparison { term: Term, guards: Vec<Guard> }
    /// `< term`, or on the left of an aggregate `term <`.
    struct Guard => visit_guard { comparison: ComparisonOperator, term: Term }
    /// `literal : condition`
    struct ConditionalLiteral at location => visit_conditional_literal {
        literal: Literal, condition: Vec<Literal>
    }
    /// `left_guard { elements } right_guard`. The parser moves a lone guard to the left.
    struct Aggregate at location => visit_aggregate {
        left_guard: Option<Guard>, elements: Vec<ConditionalLiteral>, right_guard: Option<Guard>
    }
    /// `terms : condition`
    struct BodyAggregateElement => visit_body_aggregate_element {
        terms: Vec<Term>, condition: Vec<Literal>
    }
    /// `left_guard #sum { elements } right_guard` in a body, or another function.
    struct BodyAggregate at location => visit_body_aggregate {
        left_guard: Option<Guard>,
        function: AggregateFunction,
        elements: Vec<BodyAggregateElement>,
        right_guard: Option<Guard>
    }
    /// `terms : literal : condition`
    struct HeadAggregateElement => visit_head_aggregate_element {
        terms: Vec<Term>, condition: ConditionalLiteral
    }
    /// `left_guard #sum { elements } right_guard` in a head, or another function.
    struct HeadAggregate at location => visit_head_aggregate {
        left_guard: Option<Guard>,
        function: AggregateFunction,
        elements: Vec<HeadAggregateElement>,
        right_guard: Option<Guard>
    }
    /// `a; b : c` in a head.
    struct Disjunction at location => visit_disjunction { elements: Vec<ConditionalLiteral> }
    /// `(terms)`, `{terms}` or `[terms]` in a theory atom.
    struct TheorySequence at location => visit_theory_sequence {
        sequence_type: TheorySequenceType, terms: Vec<TheoryTerm>
    }
    /// `name(arguments)` in a theory atom. The name may be an operator.
    struct TheoryFunction at location => visit_theory_function {
        name: String, arguments: Vec<TheoryTerm>
    }
    /// An operand, with the operators that stand before it.
    struct TheoryUnparsedTermElement => visit_theory_unparsed_term_element {
        operators: Vec<String>, term: TheoryTerm
    }
    /// `- x + y`. It stays flat, since only a [`TheoryDefinition`] says what binds tighter.
    struct TheoryUnparsedTerm at location => visit_theory_unparsed_term {
        elements: Vec<TheoryUnparsedTermElement>
    }
    /// `<= term` after a theory atom, or another operator.
    struct TheoryGuard => visit_theory_guard { operator_name: String, term: TheoryTerm }
    /// `terms : condition`
    struct TheoryAtomElement => visit_theory_atom_element {
        terms: Vec<TheoryTerm>, condition: Vec<Literal>
    }
    /// `&term { elements } guard`
    struct TheoryAtom at location => visit_theory_atom {
        term: Term, elements: Vec<TheoryAtomElement>, guard: Option<TheoryGuard>
    }
    /// `not atom`, with up to two `not`. Only directly in a body may it have an aggregate or a
    /// theory atom.
    struct Literal at location => visit_literal { sign: Sign, atom: Atom }
    /// `name : priority, binary, left`
    struct TheoryOperatorDefinition at location => visit_theory_operator_definition {
        name: String, priority: i32, operator_type: TheoryOperatorType
    }
    /// `name { operators }`
    struct TheoryTermDefinition at location => visit_theory_term_definition {
        name: String, operators: Vec<TheoryOperatorDefinition>
    }
    /// `{ operators }, term`
    struct TheoryGuardDefinition => visit_theory_guard_definition {
        operators: Vec<String>, term: String
    }
    /// `&name/arity : term, guard, atom_type`
    struct TheoryAtomDefinition at location => visit_theory_atom_definition {
        atom_type: TheoryAtomType,
        name: String,
        arity: i32,
        term: String,
        guard: Option<TheoryGuardDefinition>
    }
    /// `head :- body.` The head of a constraint is `#false`.
    struct Rule at location => visit_rule { head: Head, body: Vec<BodyLiteral> }
    /// `#const name = value.`, which unless it is a default ends in `[override]`.
    struct Definition at location => visit_definition {
        name: String, value: Term, is_default: bool
    }
    /// `#show name/arity.`, or with the empty name `#show.`
    struct ShowSignature at location => visit_show_signature {
        name: String, arity: i32, positive: bool
    }
    /// `#show term : body.`
    struct ShowTerm at location => visit_show_term { term: Term, body: Vec<BodyLiteral> }
    /// `:~ body. [weight@priority, terms]`, or one element of `#minimize` or `#maximize`.
    struct Minimize at location => visit_minimize {
        weight: Term, priority: Term, terms: Vec<Term>, body: Vec<BodyLiteral>
    }
    /// `#script (name) code #end.`
    struct Script at location => visit_script { name: String, code: String }
    /// `#program name(parameters).`
    struct Program at location => visit_program { name: String, parameters: Vec<Id> }
    /// `#external atom : body. [external_type]`
    struct External at location => visit_external {
        atom: SymbolicAtom, body: Vec<BodyLiteral>, external_type: Term
    }
    /// `#edge (node_u, node_v) : body.`
    struct Edge at location => visit_edge { node_u: Term, node_v: Term, body: Vec<BodyLiteral> }
    /// `#heuristic atom : body. [bias@priority, modifier]`
    struct Heuristic at location => visit_heuristic {
        atom: SymbolicAtom, body: Vec<BodyLiteral>, bias: Term, priority: Term, modifier: Term
    }
    /// `#project atom : body.`
    struct ProjectAtom at location => visit_project_atom {
        atom: SymbolicAtom, body: Vec<BodyLiteral>
    }
    /// `#project name/arity.`
    struct ProjectSignature at location => visit_project_signature {
        name: String, arity: i32, positive: bool
    }
    /// `#defined name/arity.`
    struct Defined at location => visit_defined { name: String, arity: i32, positive: bool }
    /// `#theory name { terms; atoms }.`
    struct TheoryDefinition at location => visit_theory_definition {
        name: String, terms: Vec<TheoryTermDefinition>, atoms: Vec<TheoryAtomDefinition>
    }
    /// A comment, with its `%` or `%* *%`. One inside a statement comes before that statement.
    struct Comment at location => visit_comment { value: String, comment_type: CommentType }

    ;

    /// A term outside the braces of theory atoms.
    enum Term => visit_term {
        Variable, SymbolicTerm, UnaryOperation, BinaryOperation, Interval, Function, Pool
    }
    /// A term in an element or the guard of a theory atom.
    enum TheoryTerm => visit_theory_term {
        Variable, SymbolicTerm, TheorySequence, TheoryFunction, TheoryUnparsedTerm
    }
    /// What a [`Literal`] is about.
    enum Atom => visit_atom {
        BooleanConstant, SymbolicAtom, Comparison, Aggregate, BodyAggregate, TheoryAtom
    }
    /// A part of a body.
    enum BodyLiteral => visit_body_literal { Literal, ConditionalLiteral }
    /// The head of a [`Rule`].
    enum Head => visit_head { Literal, Disjunction, Aggregate, HeadAggregate, TheoryAtom }
    /// What a program is a list of.
    enum Statement => visit_statement {
        Rule, Definition, ShowSignature, ShowTerm, Minimize, Script, Program, External, Edge,
        Heuristic, ProjectAtom, ProjectSignature, Defined, TheoryDefinition, Comment
    }
}
