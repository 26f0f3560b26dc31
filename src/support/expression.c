// Evaluates an expression by recursive descent.
#include "expression.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

enum { MAX_DEPTH = 64 };

typedef struct {
  const Arithmetic *arithmetic;
  const char *at, *fault;
  int depth;
} Parser;

static Number fail(Parser *p, const char *fault) {
  if (!p->fault) p->fault = fault;
  p->at = "";
  return (Number){0};
}

static bool take(Parser *p, const char *symbol) {
  p->at += strspn(p->at, " \t");
  bool found = strncmp(p->at, symbol, strlen(symbol)) == 0;
  if (found) p->at += strlen(symbol);
  return found;
}

static double unchanged(double x) { return x; }

static const struct {
  const char *name;
  double (*of_one)(double), (*of_two)(double, double);
  enum { REAL, WHOLE, AS_GIVEN } type;
} FUNCTIONS[] = {
    {"sin", sin},
    {"cos", cos},
    {"tan", tan},
    {"asin", asin},
    {"acos", acos},
    {"atan", atan},
    {"sinh", sinh},
    {"cosh", cosh},
    {"tanh", tanh},
    {"sqrt", sqrt},
    {"exp", exp},
    {"log", log},
    {"log10", log10},
    {"atan2", NULL, atan2},
    {"pow", NULL, pow},
    {"float", unchanged},
    {"int", trunc, NULL, WHOLE},
    {"nint", round, NULL, WHOLE},
    {"abs", fabs, NULL, AS_GIVEN},
    {"min", NULL, fmin, AS_GIVEN},
    {"max", NULL, fmax, AS_GIVEN},
};

static Number sum(Parser *p);

static Number call(Parser *p, const char *name, size_t length) {
  size_t i = 0;
  while (i < COUNT_OF(FUNCTIONS) &&
         (strncasecmp(name, FUNCTIONS[i].name, length) != 0 || FUNCTIONS[i].name[length]))
    i++;
  if (i == COUNT_OF(FUNCTIONS)) return fail(p, "it calls an unknown function");
  const Number a = sum(p), b = !FUNCTIONS[i].of_two ? a
                               : take(p, ",")       ? sum(p)
                                                    : fail(p, "an argument is missing");
  if (!take(p, ")")) return fail(p, "a bracket is not closed");
  return (Number){
      FUNCTIONS[i].of_two ? FUNCTIONS[i].of_two(a.value, b.value) : FUNCTIONS[i].of_one(a.value),
      FUNCTIONS[i].type == WHOLE || (FUNCTIONS[i].type == AS_GIVEN && a.whole && b.whole)};
}

static Number literal(Parser *p) {
  const char *start = p->at;
  const size_t digits = strspn(start, "0123456789");
  size_t length = strspn(start, "0123456789.");
  if (start[length] && strchr("eEdD", start[length])) {
    length += 1U + (start[length + 1] == '-' || start[length + 1] == '+');
    length += strspn(start + length, "0123456789");
  }
  p->at += length;
  Number n = {.whole = length == digits};
  return parse_real(start, length, &n.value) ? n : fail(p, "it is not arithmetic");
}

static Number operand(Parser *p) {
  if (take(p, "(")) {
    Number n = sum(p);
    return take(p, ")") ? n : fail(p, "a bracket is not closed");
  }
  take(p, "&");
  if (!isalpha((unsigned char)*p->at) && *p->at != '_') return literal(p);
  const char *name = p->at;
  while (isalnum((unsigned char)*p->at) || *p->at == '_') p->at++;
  const size_t length = (size_t)(p->at - name);
  Number n;
  if (take(p, "(")) return call(p, name, length);
  if (p->arithmetic->look_up(p->arithmetic->context, name, length, &n)) return n;
  if (length == 2 && strncasecmp(name, "pi", 2) == 0) return (Number){M_PI};
  return fail(p, "it uses a name that has no value");
}

static Number signed_power(Parser *p) {
  if (++p->depth > MAX_DEPTH) return fail(p, "it is nested too deep");
  double sign = 1;
  for (bool minus; (minus = take(p, "-")) || take(p, "+");) sign = minus ? -sign : sign;
  Number n = operand(p);
  if (p->arithmetic->rules == RULES_DYNA) n.value *= sign, sign = 1;
  if (take(p, "**")) {
    const Number exponent = signed_power(p);
    n = (Number){pow(n.value, exponent.value), n.whole && exponent.whole && exponent.value >= 0};
  }
  p->depth--;
  return (Number){sign * n.value, n.whole};
}

static Number product(Parser *p) {
  Number a = signed_power(p);
  for (bool times; (times = take(p, "*")) || take(p, "/");) {
    const Number b = signed_power(p);
    a = (Number){times ? a.value * b.value : a.value / b.value, a.whole && b.whole};
    if (!a.whole || a.value == trunc(a.value)) continue;
    if (p->arithmetic->rules == RULES_PYTHON)
      return fail(p, "it divides whole numbers, which releases of Abaqus do differently");
    a.value = trunc(a.value);
  }
  return a;
}

static Number sum(Parser *p) {
  Number a = product(p);
  for (bool plus; (plus = take(p, "+")) || take(p, "-");) {
    const Number b = product(p);
    a = (Number){plus ? a.value + b.value : a.value - b.value, a.whole && b.whole};
  }
  return a;
}

const char *evaluate(const Arithmetic *arithmetic, const char *text, Number *result) {
  Parser p = {arithmetic, text};
  *result = sum(&p);
  if (*p.at) fail(&p, "it is not arithmetic");
  if (!isfinite(result->value)) fail(&p, "it is not finite");
  return p.fault;
}
