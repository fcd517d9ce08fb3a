//! The LP's sparse matrix, by row and by column.

#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    /// The column in a row's entry, the row in a column's.
    pub index: u32,
    pub value: f64,
}

#[derive(Debug, Default)]
pub(super) struct Rows {
    entries: Vec<Entry>,
    /// Row `i` holds `entries[starts[i]..starts[i + 1]]`.
    starts: Vec<usize>,
    rhs: Vec<f64>,
    columns: Vec<Vec<Entry>>,
}

impl Rows {
    pub fn reset(&mut self, columns: usize) {
        self.entries.clear();
        self.starts.clear();
        self.starts.push(0);
        self.rhs.clear();
        if self.columns.len() < columns {
            self.columns.resize_with(columns, Vec::new);
        }
        self.columns[..columns].iter_mut().for_each(Vec::clear);
    }

    pub fn len(&self) -> usize {
        self.rhs.len()
    }

    pub fn row(&self, row: usize) -> &[Entry] {
        &self.entries[self.starts[row]..self.starts[row + 1]]
    }

    pub fn column(&self, column: usize) -> &[Entry] {
        &self.columns[column]
    }

    pub fn rhs(&self, row: usize) -> f64 {
        self.rhs[row]
    }

    pub fn push(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, rhs: f64) -> usize {
        let row = self.len();
        for (column, value) in terms {
            self.entries.push(Entry {
                index: column as u32,
                value,
            });
            self.columns[column].push(Entry {
                index: row as u32,
                value,
            });
        }
        self.starts.push(self.entries.len());
        self.rhs.push(rhs);
        row
    }

    /// Keeps the marked rows, less their entries in `dead` columns.
    pub fn retain(&mut self, keep: &[bool], dead: impl Fn(usize) -> bool) {
        self.columns.iter_mut().for_each(Vec::clear);
        let (mut rows, mut entries, mut start) = (0, 0, 0);
        for (row, &kept) in keep.iter().enumerate() {
            let range = start..self.starts[row + 1];
            start = range.end;
            if !kept {
                continue;
            }
            for place in range {
                let entry = self.entries[place];
                if !dead(entry.index as usize) {
                    self.columns[entry.index as usize].push(Entry {
                        index: rows as u32,
                        ..entry
                    });
                    self.entries[entries] = entry;
                    entries += 1;
                }
            }
            self.rhs[rows] = self.rhs[row];
            rows += 1;
            self.starts[rows] = entries;
        }
        self.entries.truncate(entries);
        self.starts.truncate(rows + 1);
        self.rhs.truncate(rows);
    }
}
