// Any of these may throw, so each is called only while the table is consistent.

export declare function charge(work: u32): void;
export declare function reserve(bytes: u32): void;
export declare function nodeLimitReached(): void;
export declare function outOfMemory(): void;
export declare function unknownNode(node: u32): void;
export declare function renamed(variable: u32): u32;
