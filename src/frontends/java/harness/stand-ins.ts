// The objects that stand for what a client, a framework or code that we cannot see hands to the program.
import { getOrAdd } from "../../../../cpds/collections.js";
import { jdkClassOf } from "../jdk/classes.js";
import { names } from "../jdk/names.js";
import { IMPLICIT_SUPERTYPES, supertypesOf } from "../jdk/types.js";
import {
  block,
  CONSTRUCTOR,
  type Creation,
  type Expression,
  evaluated,
  type Field,
  type JavaClass,
  type Method,
  type Position,
  type Statement,
  THIS,
  type Type,
  UNKNOWN_TYPE,
} from "../program.js";
import { plain } from "../read/reader.js";
import { classOf } from "../read/scope.js";
import { constructorsOf, fieldsOf, fits, isAnnotated, isConcrete, methodsOf } from "./members.js";
import { anyOf, assignment, call, cast, creation, harnessMethod, oneOf, typeOfClass } from "./nodes.js";
import { isServlet } from "./sharing.js";

const INJECTS = names("Autowired Inject Resource Value PersistenceContext EJB PostConstruct");
const ENDS = names("PreDestroy");

/** A framework calls it once, before or after all the others. */
export const isLifecycle = (method: Method, declared: JavaClass) =>
  isSetUp(method, declared) ||
  isAnnotated(method, ENDS) !== undefined ||
  (method.name === "destroy" && isServlet(declared));

const isSetUp = (method: Method, declared: JavaClass) =>
  !method.isStatic &&
  (isAnnotated(method, INJECTS) !== undefined ||
    method.name === "afterPropertiesSet" ||
    (method.name === "init" && isServlet(declared)));

/** Where more classes than this fit a parameter, all calls share their stand-ins. */
const MOST_OWN_STAND_INS = 3;
/** As the `loop` of a site, it says that the site makes many objects. */
const MANY = -1;

/** The stand-ins of one user, which are kept apart from those of the others. */
export interface Supply {
  readonly place: Position;
  readonly loop: number;
  /** null if its objects of the program's classes are all left to `common`. */
  readonly made: Map<JavaClass, Expression> | null;
  readonly outside: Map<string, Expression>;
}

export const newSupply = (place: Position, loop: number, isOwn = true): Supply => ({
  place,
  loop,
  made: isOwn ? new Map() : null,
  outside: new Map(),
});

const keyOf = (type: Type | undefined): string => {
  if (type?.kind === "class") return `${type.declared.place.source.file} ${type.declared.place.at}`;
  if (type?.kind === "array") return `${keyOf(type.element)}[]`;
  return type && "name" in type ? `${type.name}<${type.args?.map(keyOf) ?? ""}>` : "";
};

export class StandIns {
  /** For each shared class, an expression for any of its shared objects. They are its stand-ins too. */
  readonly shared = new Map<JavaClass, Expression>();
  private readonly fitting = new Map<JavaClass | string, JavaClass[]>();
  private readonly builders = new Map<JavaClass, Method>();
  private readonly initialisers = new Map<JavaClass, Method>();

  constructor(private readonly classes: readonly JavaClass[]) {}

  /** The classes of the sources whose objects an outsider may hand in as this type. Failing those, the type itself. */
  classesFor(type: Type): JavaClass[] {
    if (type.kind !== "class" && !("name" in type)) return [];
    return getOrAdd(this.fitting, type.kind === "class" ? type.declared : type.name, () => {
      const all = this.classes.filter((each) => isConcrete(each) && !each.isInner && fits(each, type));
      if (type.kind !== "class")
        return IMPLICIT_SUPERTYPES.has(type.name) ? [] : all.filter(({ isHidden }) => !isHidden);
      const named = all.filter((each) => !each.isHidden || each === type.declared || this.shared.has(each));
      return named.length > 0 ? named : [type.declared];
    });
  }

  /** A static initialiser whose body is one expression: the stand-in of a class that all who have no own one share. */
  common(declared: JavaClass): Method {
    return getOrAdd(this.initialisers, declared, () => {
      const owner = classOf(declared.name, declared.place);
      const body = evaluated(this.objectOf(declared, declared.place, MANY));
      owner.initialiser = harnessMethod(owner, "<static>", { isStatic: true, constructs: true, body });
      return owner.initialiser;
    });
  }

  argumentsFor({ parameters, isVariadic }: Method, supply: Supply): Expression[] {
    return parameters.map(({ type }, index) => {
      const isSpread = isVariadic && index === parameters.length - 1 && type.kind === "array";
      return this.valueOf(isSpread ? (type.element ?? UNKNOWN_TYPE) : type, supply);
    });
  }

  /** A constructor that runs any of the usable ones, and then what a framework would. */
  builder(declared: JavaClass, isOwn: boolean): Method {
    const method = harnessMethod(declared, CONSTRUCTOR, { constructs: true });
    const supply = () => newSupply(declared.place, 0, isOwn);
    const invoke = (target: Method) => {
      const more = {
        args: this.argumentsFor(target, supply()),
        exact: [target],
        type: typeOfClass(declared),
      };
      return evaluated(call(THIS, target.name, { place: target.place, loop: 0 }, more));
    };
    const inject = (field: Field): Statement => {
      const { place } = field.owner;
      const target: Expression = { kind: "field", base: THIS, name: field.name, field, place };
      return assignment(target, this.valueOf(field.type, supply()), place);
    };
    method.body = block(
      oneOf(constructorsOf(declared).map(invoke)),
      ...fieldsOf(declared)
        .filter((field) => !field.isStatic && isAnnotated(field, INJECTS))
        .map(inject),
      ...methodsOf(declared)
        .filter((each) => isSetUp(each, declared))
        .map(invoke),
    );
    return method;
  }

  /** An object of just this class that is no other client's. */
  fresh(declared: JavaClass, place: Position, loop: number): Creation {
    const constructors = [getOrAdd(this.builders, declared, () => this.builder(declared, false))];
    return creation(typeOfClass(declared), { place, loop }, { constructors, isForeign: true });
  }

  private objectOf(declared: JavaClass, place: Position, loop: number): Expression {
    const constants = [...declared.fields.values()]
      .filter(
        ({ isStatic, isFinal, type }) =>
          isStatic && isFinal && type.kind === "class" && type.declared === declared,
      )
      .map((field): Expression => ({ kind: "field", base: null, name: field.name, field, place }));
    const isClosed = constants.length > 0 && constructorsOf(declared).every(({ isPrivate }) => isPrivate);
    return this.shared.get(declared) ?? (isClosed ? anyOf(constants) : this.fresh(declared, place, loop));
  }

  private valueOf(type: Type, supply: Supply): Expression {
    const { place, loop, made, outside } = supply;
    const foreign = (of: Type, held: () => Expression[] = () => []) =>
      getOrAdd(outside, keyOf(of), () => creation(of, { place, loop }, { args: held(), isForeign: true }));
    if (type.kind === "primitive") return plain([], type);
    if (type.kind === "array")
      return foreign(type, () => [this.valueOf(type.element ?? UNKNOWN_TYPE, supply)]);
    if (type.kind === "unknown" && type.bound?.kind === "class") return this.valueOf(type.bound, supply);
    const own = (declared: JavaClass) =>
      made ? getOrAdd(made, declared, () => this.objectOf(declared, place, loop)) : foreign(UNKNOWN_TYPE);
    const classes = this.classesFor(type);
    if (type.kind === "class") {
      // The points-to analysis puts the common stand-ins in the place of an unknown object.
      const isFew = classes.filter((each) => !this.shared.has(each)).length <= MOST_OWN_STAND_INS;
      return cast(isFew && made ? anyOf(classes.map(own)) : foreign(UNKNOWN_TYPE), type);
    }
    if (type.kind === "unknown" || IMPLICIT_SUPERTYPES.has(type.name))
      return cast(foreign(UNKNOWN_TYPE), type);
    const isValue =
      jdkClassOf([type.name])?.protection === "stateless" && !type.args && !/Lock|Condition/.test(type.name);
    if (isValue || type.name === "Class" || supertypesOf(type.name).has("Throwable")) return plain([], type);
    const held = () => (type.args ?? [UNKNOWN_TYPE]).slice(-2).map((each) => this.valueOf(each, supply));
    const fitting =
      made && classes.length <= MOST_OWN_STAND_INS ? classes.filter(({ isPublic }) => isPublic) : [];
    return cast(anyOf([foreign(type, held), ...fitting.map(own)]), type);
  }
}
