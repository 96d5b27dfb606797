package dev.redshank.engine.spec;

/**
 * What COMMAND DOCS and HELP say. The syntax is written as in a manual, without the command's name: {@code key [NX|XX]
 * [EX seconds:int] [field value ...]}. Upper-case words are tokens. An argument is a string unless its name ends in
 * {@code key} or {@code pattern}, or it has a type: {@code :key}, {@code :int}, {@code :double} or {@code :time}. Square
 * brackets are optional, round ones are required, and three dots repeat the word or the brackets before them.
 */
public record Documentation(String since, String summary, String syntax) {}
