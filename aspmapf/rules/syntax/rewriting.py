"""Making new rules out of old ones."""

from collections.abc import Callable, Mapping, Sequence
from itertools import count

from clingo import ast
from clingo.ast import AST, ASTType, Sign

from aspmapf.asp.statements import Statement
from aspmapf.rules.syntax.atoms import Rule, Signature, atom_of, is_anonymous, is_compound


def rewrite(node: AST, change: Callable[[AST], AST | None]) -> AST:
    """Bottom up. `change` returns None to keep a node. It sees an atom, but never as if it were a term."""
    node = _below(node, change)
    return change(node) or node


def _below(node: AST, change: Callable[[AST], AST | None]) -> AST:
    if node.ast_type == ASTType.SymbolicAtom:
        return node.update(symbol=_below(node.symbol, change))
    children: dict[str, AST | list[AST]] = {}
    for key in node.child_keys:
        child = getattr(node, key)
        if isinstance(child, AST):
            children[key] = rewrite(child, change)
        elif child is not None:
            children[key] = [rewrite(item, change) for item in child]
    return node.update(**children)


def parse_rule(text: str, origin: Statement) -> Rule:
    nodes: list[AST] = []
    ast.parse_string(text, nodes.append)
    return Rule(origin, nodes[-1])


def spell_rule(head: object, body: Sequence[object]) -> str:
    return f"{head} :- {'; '.join(map(str, body)) or '#true'}."


def with_conditions(literal: AST, condition: Callable[[AST], list[AST]]) -> AST:
    """The body literal, in which each element has the condition that the function gives it."""
    if literal.ast_type == ASTType.ConditionalLiteral:
        return literal.update(condition=condition(literal))
    if not is_compound(literal):
        return literal
    elements = [element.update(condition=condition(element)) for element in literal.atom.elements]
    return literal.update(atom=literal.atom.update(elements=elements))


def with_named_agents(rule: Rule, places: Mapping[Signature, int]) -> Rule:
    """In positive atoms, a `_` in the agent's place becomes a variable, so that the agent can be blamed."""
    numbers = count()

    def name(node: AST) -> AST | None:
        return node.update(name=f"__Agent{next(numbers)}") if is_anonymous(node) else None

    def named(literal: AST) -> AST:
        atom = atom_of(literal)
        if not atom or literal.sign != Sign.NoSign or atom.signature not in places:
            return with_conditions(literal, lambda element: list(map(named, element.condition)))
        if all(map(is_anonymous, atom.arguments[:-1])):  # it only supplies the times
            return literal
        place, arguments = places[atom.signature], list(atom.arguments)
        arguments[place] = rewrite(arguments[place], name)
        return literal.update(atom=ast.SymbolicAtom(literal.atom.symbol.update(arguments=arguments)))

    return rule.with_body(list(map(named, rule.body)))
