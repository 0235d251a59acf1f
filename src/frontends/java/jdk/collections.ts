// What the methods of collections, maps, iterators and streams do, in the notation of effects.ts.

/** Stands for what a collector does to the collection that its supplier gives. */
export const FILLS = "(fill)";

const SHARED = `
  ${FILLS} | write | | this;
  <new> | | all order;
  size isEmpty remainingCapacity capacity mappingCount | read;
  toString | read .toString;
  hashCode | read .hashCode;
  equals | read .equals | compared;
  clone | read | | copy;
  clear | remove;
  comparator;`;

export const COLLECTION = `${SHARED}
  add addFirst addLast addElement offer offerFirst offerLast push put putFirst putLast transfer tryTransfer | write | value _;
  add/2 set | write | _ value | value;
  insertElementAt setElementAt | write | value _;
  addIfAbsent | conditional | value;
  addAll | write | all;
  addAllAbsent | conditional | all;
  contains indexOf lastIndexOf search | read | sought _;
  containsAll | read | compared;
  get getFirst getLast first last element elementAt firstElement lastElement peek* | read | | value;
  floor ceiling higher lower | read | sought | value;
  remove removeElement removeFirstOccurrence removeLastOccurrence | remove | sought | value;
  removeFirst removeLast removeElementAt removeAllElements removeRange pop setSize | remove | | value;
  poll* take* | take | | value;
  drainTo | take | filled _;
  removeAll retainAll | remove | compared;
  removeIf | take | f(value);
  replaceAll | update | f(value)>value;
  sort | update .compareTo | f(value,value);
  forEach | read | f(value);
  toArray | read | filled | copy [];
  copyInto | read | filled;
  iterator listIterator descendingIterator | read | | view Iterator;
  elements | read | | view Enumeration;
  spliterator | | | view Spliterator;
  subList reversed descendingSet headSet tailSet subSet | | | view Collection;
  stream parallelStream | | | stream;
  * | write | value | value;`;

export const MAP = `${SHARED}
  get | read | sought | value;
  getOrDefault | read | sought result | value;
  getProperty | read | _ result | value;
  containsKey | read | sought;
  containsValue contains | read | soughtValue;
  put putFirst putLast setProperty | write | key value | value;
  putAll | write | all;
  putIfAbsent replace | conditional | key value | value;
  remove | remove | sought | value;
  remove/2 | take | sought soughtValue;
  computeIfAbsent | conditional | key f(key)>value | value;
  compute computeIfPresent | update | key f(key,value)>value | value;
  merge | update | key value f(value,value)>value | value;
  replaceAll | update | f(key,value)>value;
  forEach/1 | read | f(key,value);
  forEach* search* reduce* | read | _ f(any)>result | value;
  firstKey lastKey floorKey ceilingKey higherKey lowerKey | read | sought | key;
  firstEntry lastEntry floorEntry ceilingEntry higherEntry lowerEntry | read | sought | copy Entry;
  pollFirstEntry pollLastEntry | take | | copy Entry;
  keySet navigableKeySet descendingKeySet sequencedKeySet | | | keys Set;
  keys propertyNames | read | | keys Enumeration;
  stringPropertyNames | read | | new HashSet;
  elements | read | | view Enumeration;
  values sequencedValues | | | view Collection;
  entrySet sequencedEntrySet | | | entries Set;
  headMap tailMap subMap descendingMap reversed | | | view Map;
  store* list save | read;
  * | write | value | value;`;

export const ITERATOR = `
  has* | read;
  next nextElement previous | read | | value;
  remove | remove;
  add set | write | value;
  forEachRemaining tryAdvance | read | f(value);
  asIterator | | | view Iterator;
  trySplit | read | | this;
  *;`;

export const ENTRY = `
  <new>/1 | | all;
  <new> | | key value;
  getKey | | | key;
  getValue | read | | value;
  setValue | write | value | value;
  toString | read .toString;
  equals | read .equals | compared;
  *;`;

/** A stream reads its source in the call that ends it. Its functions count as run by the call that names them. */
export const STREAM = `
  filter peek takeWhile dropWhile | | f(value) | this;
  sorted | .compareTo | f(value,value) | this;
  distinct | .hashCode .equals | | this;
  limit skip parallel sequential unordered boxed as* | | | this;
  onClose | | f() | this;
  map* | | f(value)>made | mapped;
  flatMap* | | f(value)>flat | mapped;
  forEach* anyMatch allMatch noneMatch | read | f(value);
  collect/1 | read | collector;
  collect | read | f()>result f(result,value) f(result,result);
  reduce/1 | read | f(value,value)>value | copy Optional;
  reduce | read | value f(value,value)>value | value;
  min max | read .compareTo | f(value,value) | copy Optional;
  findFirst findAny average | read | | copy Optional;
  toList | read | | copy List;
  toArray | read | f(_) | copy [];
  iterator | | | view Iterator;
  spliterator | | | view Spliterator;
  close isParallel;
  * | read;`;

export const STREAM_FACTORIES = `
  of ofNullable | | items | new BaseStream;
  builder | | | new (builder);
  concat | | backing | new BaseStream;
  generate | | f()>value | new BaseStream;
  iterate/2 | | value f(value)>value | new BaseStream;
  iterate | | value f(value) f(value)>value | new BaseStream;
  stream intStream longStream doubleStream | | backing _ | new BaseStream;
  * | | | new BaseStream;`;

export const COLLECTIONS = `
  synchronizedMap synchronizedSortedMap synchronizedNavigableMap unmodifiableMap unmodifiableSortedMap
    unmodifiableNavigableMap unmodifiableSequencedMap checkedMap checkedSortedMap | | backing _ | new Map;
  synchronized* unmodifiable* checked* asLifoQueue newSetFromMap | | backing _ | new Collection;
  emptyMap emptySortedMap emptyNavigableMap singletonMap | | key value | new Map;
  emptyIterator emptyListIterator | | | new Iterator;
  emptyEnumeration | | | new Enumeration;
  empty* singleton* nCopies | | value | new Collection;
  addAll | write | this items;
  fill | write | this value;
  replaceAll | update | this sought value;
  copy | write | this all;
  sort | update .compareTo | this f(value,value);
  reverse shuffle swap rotate | update | this _;
  min max | read .compareTo | this f(value,value) | value;
  binarySearch | read .compareTo | this sought f(value,value);
  frequency | read | this sought;
  disjoint indexOfSubList lastIndexOfSubList | read | this compared;
  enumeration | read | this | view Enumeration;
  list | read | this | copy ArrayList;
  reverseOrder | | kept | new Comparator;`;

export const ARRAYS = `
  asList | | items | new ArrayList;
  fill | write | this value;
  setAll parallelSetAll | write | this f(_)>value;
  parallelPrefix | update | this f(value,value)>value;
  sort parallelSort | update .compareTo | this f(value,value);
  copyOf copyOfRange | read | this _ | copy [];
  toString deepToString | read .toString | this;
  hashCode deepHashCode | read .hashCode | this;
  equals deepEquals | read .equals | this compared;
  compare* mismatch | read | this compared;
  binarySearch | read .compareTo | this sought f(value,value);
  stream | | this _ | stream;
  spliterator | | this _ | view Spliterator;`;
