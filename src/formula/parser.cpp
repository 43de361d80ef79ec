#include "formula/parser.hpp"

#include <fmt/format.h>

#include <vector>

#include "base/suggest.hpp"
#include "formula/derivative.hpp"
#include "formula/lexer.hpp"
#include "formula/names.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::formula {
namespace {

struct Relation {
  std::string_view symbol;
  Op op;
  bool reversed = false;
};

constexpr Relation relations[] = {{"<", Op::less},       {"<=", Op::less_equal},       {"==", Op::equal},
                                  {">", Op::less, true}, {">=", Op::less_equal, true}, {"!=", Op::not_equal}};

/// A user's own names take precedence over these.
constexpr std::array<std::string_view, 5> derivative_names{"dx", "dy", "dz", "div", "grad"};

/// A vector is no node. While it is parsed, it goes by a number from this one down.
constexpr NodeId first_vector = no_node - 1;
using Components = std::array<NodeId, 3>;

class Parser {
 public:
  Parser(Scope& scope, std::string_view text, const std::string& option, Kind kind, int depth)
      : scope_(scope), graph_(scope.graph()), lexer_(text, option), kind_(kind), depth_(depth) {}

  NodeId whole() {
    NodeId result = scalar(comparison());
    if (kind_ == Kind::equation && lexer_.accept("="))
      result = graph_.make(Op::subtract, result, scalar(comparison()));
    if (lexer_.peek().type != Token::Type::end) fail_after_value();
    if (graph_[result].undefined) fail_undefined();
    return result;
  }

 private:
  /// a < b < c means (a < b)(b < c).
  NodeId comparison() {
    NodeId left = sum();
    NodeId all = no_node;
    while (true) {
      const auto* relation = std::ranges::find(relations, lexer_.peek().text, &Relation::symbol);
      if (relation == std::end(relations)) return all == no_node ? left : all;
      lexer_.take();
      left = scalar(left);
      const NodeId right = scalar(sum());
      const NodeId holds = relation->reversed ? graph_.make(relation->op, right, left)
                                              : graph_.make(relation->op, left, right);
      all = all == no_node ? holds : graph_.make(Op::multiply, all, holds);
      left = right;
    }
  }

  NodeId sum() {
    NodeId result = product();
    while (lexer_.peek().text == "+" || lexer_.peek().text == "-") {
      const Token symbol = lexer_.take();
      result = make(symbol, symbol.text == "+" ? Op::add : Op::subtract, result, product());
    }
    return result;
  }

  NodeId product() {
    NodeId result = signed_power();
    while (lexer_.peek().text == "*" || lexer_.peek().text == "/") {
      const Token symbol = lexer_.take();
      result = make(symbol, symbol.text == "*" ? Op::multiply : Op::divide, result, signed_power());
    }
    return result;
  }

  /// All recursion passes through here.
  NodeId signed_power() {
    if (depth_ > nesting_limit) {
      lexer_.fail(lexer_.peek().offset, fmt::format("more than {} levels of nesting", nesting_limit));
    }
    ++depth_;
    const Token first = lexer_.peek();
    const NodeId result = lexer_.accept("-")   ? make(first, Op::negate, signed_power(), no_node)
                          : lexer_.accept("+") ? signed_power()
                                               : power();
    --depth_;
    return result;
  }

  NodeId power() {
    const NodeId base = primary();
    if (lexer_.peek().text != "^") return base;
    const Token symbol = lexer_.take();
    return make(symbol, Op::pow, base, signed_power());
  }

  NodeId primary() {
    const Token token = lexer_.take();
    if (token.type == Token::Type::number) return graph_.constant(token.value);
    if (token.type == Token::Type::name) return lexer_.peek().text == "(" ? call(token) : variable(token);
    if (token.type == Token::Type::end)
      lexer_.fail(token.offset, "the formula ends where a value is expected");
    if (token.text != "(")
      lexer_.fail(token.offset, fmt::format("expected a value but found '{}'", token.text));
    const NodeId inside = comparison();
    close(token);
    return inside;
  }

  NodeId variable(const Token& name) {
    const Meaning meaning = scope_.look_up(name.text, kind_, depth_);
    if (meaning.node == no_node) lexer_.fail(name.offset, meaning.fault, meaning.hint);
    return meaning.node;
  }

  NodeId call(const Token& name) {
    const Function* function = find_function(name.text);
    const bool is_derivative =
        std::ranges::count(derivative_names, name.text) > 0 && !scope_.is_variable(name.text);
    if (function == nullptr && !is_derivative) fail_unknown_function(name);
    const Token bracket = lexer_.take();
    std::vector<NodeId> arguments;
    do {
      arguments.push_back(comparison());
    } while (lexer_.accept(","));
    close(bracket);
    if (is_derivative) return derivative(name, arguments);
    const int count = static_cast<int>(arguments.size());
    if (count < function->arguments || (count > function->arguments && !function->takes_more)) {
      fail_argument_count(name, *function, count);
    }
    arguments.resize(std::max(count, 3), no_node);
    NodeId result =
        make(name, function->op, arguments[0], arguments[1], function->takes_more ? no_node : arguments[2]);
    for (int k = function->arguments; k < count; ++k) result = make(name, function->op, result, arguments[k]);
    return result;
  }

  NodeId derivative(const Token& name, const std::vector<NodeId>& arguments) {
    const int dimension = graph_.dimension();
    const int count = static_cast<int>(arguments.size());
    Components flux{};
    if (name.text == "div" && count == 1 && is_vector(arguments[0])) {
      flux = vectors_[first_vector - arguments[0]];
    } else if (name.text == "div") {
      if (count != dimension)
        lexer_.fail(name.offset, fmt::format("'div' takes a vector, or its {} components", dimension),
                    "Write div(a*grad(u)), or div(a*ux, a*uy).");
      for (int a = 0; a < count; ++a) flux[a] = scalar(arguments[a]);
    } else if (count != 1) {
      fail_argument_count(name, {name.text, Op::copy}, count);
    } else if (name.text == "grad") {
      for (int a = 0; a < dimension; ++a) {
        Components one{};
        one[a] = scalar(arguments[0]);
        flux[a] = divergence(name, one, false);
      }
      return vector(name, flux);
    } else if (name.text[1] - 'x' >= dimension) {
      const Meaning refusal = scope_.beyond_dimension(name.text, name.text[1] - 'x' + 1);
      lexer_.fail(name.offset, refusal.fault, refusal.hint);
    } else {
      flux[name.text[1] - 'x'] = scalar(arguments[0]);
    }
    return divergence(name, flux, true);
  }

  /// Left to the weak form, where that is allowed and makes a difference.
  NodeId divergence(const Token& name, const Components& flux, bool may_be_weak) {
    bool has_data = false;
    bool has_jumps = false;
    for (const NodeId id : graph_.needed_by(flux)) {
      const Node& node = graph_[id];
      if (node.depends.on_hessian())
        lexer_.fail(name.offset, fmt::format("'{}' makes a derivative of order three or more", name.text),
                    "Equations are of second order. For a biharmonic term, use --eps.");
      has_data |= node.op == Op::external;
      has_jumps |= node.depends.on_position() && may_jump(node.op);
    }
    const NodeId expanded = expanded_divergence(graph_, flux);
    check_size(name);
    const Dependence depends = graph_[expanded].depends;
    const bool is_plain = !depends.on_position() && (depends.slots & ~hessian_slots(3)).none();
    const bool is_weak =
        may_be_weak && (depends.on_hessian() ? !is_plain || has_jumps || has_data
                                             : (has_jumps || has_data) && kind_ == Kind::equation);
    if (has_data && !is_weak)
      lexer_.fail(name.offset, "data has no derivative",
                  "In --pde it may stand in a divergence, as in div(rho*grad(u)).");
    return is_weak ? graph_.divergence(flux) : expanded;
  }

  static bool is_vector(NodeId id) { return id <= first_vector; }

  NodeId vector(const Token& token, const Components& components) {
    vectors_.push_back(components);
    vector_offset_ = token.text == "grad" ? token.offset : vector_offset_;
    return first_vector + 1 - static_cast<NodeId>(vectors_.size());
  }

  [[nodiscard]] NodeId scalar(NodeId id) const {
    if (is_vector(id)) fail_vector();
    return id;
  }

  [[noreturn]] void fail_vector() const {
    lexer_.fail(vector_offset_, "a vector is used as a number",
                "grad(...) belongs in div(...). Write grad2 for the squared length of grad(u).");
  }

  /// Vectors may be added, and multiplied or divided by numbers.
  NodeId make_vector(const Token& token, Op op, NodeId a, NodeId b) {
    const bool are_alike = is_vector(a) == is_vector(b);
    if (!(op == Op::add || op == Op::subtract ? are_alike
          : op == Op::multiply                ? !are_alike
                                              : (op == Op::divide || op == Op::negate) && !is_vector(b)))
      fail_vector();
    Components result{};
    for (int k = 0; k < graph_.dimension(); ++k) {
      const auto part = [&](NodeId id) { return is_vector(id) ? vectors_[first_vector - id][k] : id; };
      result[k] = make(token, op, part(a), part(b));
    }
    return vector(token, result);
  }

  void check_size(const Token& token) const {
    if (graph_.size() > operation_limit)
      lexer_.fail(token.offset, fmt::format("the problem's formulas pass {} operations", operation_limit));
  }

  void close(const Token& bracket) {
    if (lexer_.accept(")")) return;
    if (lexer_.peek().type == Token::Type::end) lexer_.fail(bracket.offset, "'(' is never closed");
    fail_after_value();
  }

  /// Makes a node, and notes the place if a value stops being finite here.
  NodeId make(const Token& token, Op op, NodeId a, NodeId b, NodeId c = no_node) {
    if (is_vector(a) || is_vector(b) || is_vector(c)) return make_vector(token, op, a, b);
    const NodeId result = graph_.make(op, a, b, c);
    if (graph_[result].undefined && !graph_[a].undefined && (b == no_node || !graph_[b].undefined)) {
      undefined_offset_ = token.offset;
    }
    check_size(token);
    return result;
  }

  [[noreturn]] void fail_undefined() const {
    lexer_.fail(undefined_offset_, "the value is not finite",
                "Look for a division by zero, an overflow, or an argument outside a function's domain.");
  }

  [[noreturn]] void fail_after_value() const {
    const Token& token = lexer_.peek();
    const std::string text = printable(token.text);
    if (token.type != Token::Type::symbol || text == "(") {
      lexer_.fail(token.offset, fmt::format("an operator is missing before '{}'", text),
                  "Write products with *, as in 2*x.");
    }
    const char* hint = text == ","   ? "The decimal mark is a point, as in 0.5."
                       : text == "=" ? "Only an equation has '=', and only once. Compare with '=='."
                                     : "No bracket is open.";
    lexer_.fail(token.offset, fmt::format("unexpected '{}'", text), hint);
  }

  [[noreturn]] void fail_unknown_function(const Token& name) const {
    const std::string text = printable(name.text);
    if (scope_.is_variable(name.text)) {
      lexer_.fail(name.offset, fmt::format("'{}' is not a function", text),
                  fmt::format("Write it without arguments, or {}*(...) for a product.", text));
    }
    std::vector<std::string> names;
    for (const Function& function : functions) names.emplace_back(function.name);
    names.insert(names.end(), derivative_names.begin(), derivative_names.end());
    const std::string word = text.starts_with("arc") ? fmt::format("a{}", text.substr(3)) : text;
    lexer_.fail(name.offset, fmt::format("unknown function '{}'", text), suggestion(word, names));
  }

  [[noreturn]] void fail_argument_count(const Token& name, const Function& function, int count) const {
    lexer_.fail(name.offset, fmt::format("'{}' takes {}{} argument{} but has {}", name.text,
                                         function.takes_more ? "at least " : "", function.arguments,
                                         function.arguments == 1 ? "" : "s", count));
  }

  Scope& scope_;
  Graph& graph_;
  Lexer lexer_;
  Kind kind_;
  int depth_;
  std::size_t undefined_offset_ = 0;
  std::vector<Components> vectors_;
  /// Of the last grad.
  std::size_t vector_offset_ = 0;
};

}  // namespace

NodeId parse_formula(Scope& scope, std::string_view text, const std::string& option, Kind kind, int depth) {
  if (text.size() > length_limit) {
    throw InvalidInput(
        option, fmt::format("the formula has {} bytes, and the limit is {}", text.size(), length_limit));
  }
  if (text.find_first_not_of(" \t\r\n") == std::string_view::npos)
    throw InvalidInput(option, "the formula is empty");
  return Parser(scope, text, option, kind, depth).whole();
}

}  // namespace specvmm::formula
