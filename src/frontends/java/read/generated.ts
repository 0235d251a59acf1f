// The members that the compiler adds to a record, and that Lombok's annotations add to a class.
import { getOrAdd } from "../../../../cpds/collections.js";
import {
  block,
  CONSTRUCTOR,
  type Expression,
  evaluated,
  type Field,
  type JavaClass,
  local,
  type Method,
  type Position,
  returning,
  type Statement,
  THIS,
  type Type,
  UNKNOWN_TYPE,
} from "../program.js";
import { plain } from "./reader.js";
import { addField, methodOf, newVariable } from "./scope.js";

export interface PlacedField {
  readonly field: Field;
  readonly place: Position;
  readonly hasValue: boolean;
}

const LOGGERS = /^(Slf4j|XSlf4j|Log|Log4j2?|CommonsLog|JBossLog|Flogger)$/;
/** Lombok's annotations whose code is not modelled. */
export const UNMODELLED =
  /^(Delegate|Locked|Read|Write|With|SuperBuilder|UtilityClass|ExtensionMethod|FieldDefaults)$/;

const jdk = (name: string): Type => ({ kind: "library", name });
const capitalised = (name: string) => name[0].toUpperCase() + name.slice(1);

function accessOf(field: Field, place: Position): Expression {
  return { kind: "field", base: field.isStatic ? null : THIS, name: field.name, field, place };
}

function store(field: Field, value: Expression, place: Position): Statement {
  return evaluated({
    kind: "assign",
    target: accessOf(field, place),
    value,
    readsFirst: false,
    operator: "=",
    place,
  });
}

/** Does nothing if the class declares such a method itself. */
function addMethod(
  owner: JavaClass,
  name: string,
  place: Position,
  traits: Partial<Method>,
  types: readonly Type[],
  bodyOf: (args: Expression[]) => Statement,
): void {
  const overloads = getOrAdd(owner.methods, name, () => []);
  if (overloads.some(({ parameters }) => parameters.length === types.length)) return;
  const method = methodOf(owner, name, place, { isPrivate: false, isPublic: true, ...traits });
  method.parameters.push(...types.map((type) => newVariable("value", type, method)));
  method.body = bodyOf(method.parameters.map(local));
  overloads.push(method);
}

export function addGetter({ field, place }: PlacedField, name: string, traits: Partial<Method> = {}): void {
  const { owner, type: returns, isStatic } = field;
  addMethod(owner, name, place, { returns, isStatic, ...traits }, [], () =>
    returning(accessOf(field, place)),
  );
}

/** Each of these methods passes the call on to the fields. */
export function addObjectMethods(
  declared: JavaClass,
  fields: readonly PlacedField[],
  names: readonly string[],
): void {
  const { place } = declared;
  for (const name of names) {
    const args = fields.map(({ field, place }) => accessOf(field, place));
    const [type, called] = name === "toString" ? ["String", "concat"] : ["Objects", "hash"];
    const call = {
      kind: "call",
      receiver: null,
      receiverText: "",
      name: called,
      args,
      exact: [],
      loop: 0,
      place,
    } as const;
    addMethod(declared, name, place, {}, name === "equals" ? [jdk("Object")] : [], () =>
      returning({ ...call, type: jdk(type) }),
    );
  }
}

export class Lombok {
  /** What the initialisers of the class and of its objects do first. */
  readonly initial = { ofClass: [] as Statement[], ofObjects: [] as Statement[] };
  private readonly own: readonly PlacedField[];

  constructor(
    private readonly declared: JavaClass,
    private readonly fields: readonly PlacedField[],
  ) {
    this.own = fields.filter(({ field }) => !field.isStatic);
    if ([...(declared.annotations?.keys() ?? [])].some((name) => LOGGERS.test(name)))
      this.constant("log", true, jdk("Logger"), plain([]));
  }

  /** For each constructor that it adds, the fields that this sets. */
  get constructors(): Field[][] {
    const isDefault =
      !this.declared.methods.has(CONSTRUCTOR) &&
      !this.has("NoArgsConstructor", "AllArgsConstructor", "RequiredArgsConstructor");
    const settable = this.own.filter(({ field, hasValue }) => !(hasValue && field.isFinal));
    const required = settable.filter(
      ({ field, hasValue }) => !hasValue && (field.isFinal || field.annotations?.has("NonNull")),
    );
    return [
      ...(this.has("NoArgsConstructor") ? [[]] : []),
      ...(this.has("RequiredArgsConstructor") || (isDefault && this.has("Data")) ? [required] : []),
      ...(this.has("AllArgsConstructor") || (isDefault && this.has("Value", "Builder")) ? [settable] : []),
    ].map((list) => list.map(({ field }) => field));
  }

  /** The lock of a method that is `@Synchronized`. */
  lockOf({ annotations, isStatic, place }: Method): Expression | undefined {
    const argument = annotations?.get("Synchronized");
    if (argument === undefined) return undefined;
    const name = /"(.+)"/.exec(argument)?.[1] ?? (isStatic ? "$LOCK" : "$lock");
    const made: Expression = {
      kind: "new",
      type: jdk("Object"),
      args: [],
      hidden: [],
      constructors: [],
      place,
      loop: 0,
    };
    return accessOf(
      this.declared.fields.get(name) ?? this.constant(name, isStatic, jdk("Object"), made),
      place,
    );
  }

  /** `initialise` is the method that runs the fields' initialisers. */
  addMethods(initialise: Method): void {
    const { declared, own } = this;
    for (const each of this.fields) this.addAccessors(each);
    const whole = this.has("Data", "Value");
    if (whole || this.has("ToString")) addObjectMethods(declared, own, ["toString"]);
    if (whole || this.has("EqualsAndHashCode")) addObjectMethods(declared, own, ["equals", "hashCode"]);
    if (!this.has("Builder")) return;
    // The object stands for its builder too. A builder may build many, hence the loop.
    const { place } = declared;
    const returns: Type = { kind: "class", declared };
    const traits = { returns, isPrivate: true, isPublic: false, isUnit: false };
    const made: Expression = {
      kind: "new",
      type: returns,
      args: [],
      hidden: [],
      constructors: [initialise],
      place,
      loop: -1,
    };
    addMethod(declared, "builder", place, { returns, isStatic: true }, [], () => returning(made));
    addMethod(declared, "build", place, traits, [], () => returning(THIS));
    for (const { field, place } of own)
      addMethod(declared, field.name, place, traits, [UNKNOWN_TYPE], ([value]) =>
        block(store(field, value, place), returning(THIS)),
      );
  }

  private addAccessors(placed: PlacedField): void {
    const { field, place } = placed;
    const { declared } = this;
    const traitsOf = (...names: string[]) => {
      const inherited = field.isStatic ? [] : names.map((name) => declared.annotations?.get(name));
      const level = [field.annotations?.get(names[0]), ...inherited].find((each) => each !== undefined);
      if (level === undefined || /NONE/.test(level)) return undefined;
      return {
        isPrivate: /PRIVATE/.test(level),
        isPublic: !/PRIVATE|PROTECTED|PACKAGE/.test(level),
        isStatic: field.isStatic,
      };
    };
    const style = field.annotations?.get("Accessors") ?? declared.annotations?.get("Accessors") ?? "";
    const isBoolean = field.type.kind === "primitive" && field.type.name === "boolean";
    const stem = capitalised(isBoolean ? field.name.replace(/^is(?=[A-Z])/, "") : field.name);
    const nameOf = (prefix: string) => (/fluent\s*=\s*true/.test(style) ? field.name : prefix + stem);
    const [getter, setter] = [traitsOf("Getter", "Data", "Value"), traitsOf("Setter", "Data")];
    if (getter) addGetter(placed, nameOf(isBoolean ? "is" : "get"), getter);
    if (setter && !field.isFinal)
      addMethod(declared, nameOf("set"), place, setter, [field.type], ([value]) =>
        block(store(field, value, place), returning(THIS)),
      );
  }

  private has(...names: string[]): boolean {
    return names.some((name) => this.declared.annotations?.has(name));
  }

  private constant(name: string, isStatic: boolean, type: Type, value: Expression): Field {
    const field = addField(this.declared, name, type, { isStatic, isPrivate: true });
    this.initial[isStatic ? "ofClass" : "ofObjects"].push(store(field, value, this.declared.place));
    return field;
  }
}
